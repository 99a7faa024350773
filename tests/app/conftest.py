from dashboard.ui.internals import defaults

defaults.remember()  # as the server does
