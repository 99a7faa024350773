"""Where the visitor is in a lesson, and which worked example is loaded."""

import param

from dashboard.models.base import Model


class Guide(Model):
    lesson = param.String("", doc="The name of the open lesson's file; empty for none.")
    step = param.Integer(1, bounds=(1, 1000), label="The lesson's step")
    before = param.Dict(
        None,
        doc="The settings from before the lesson that were not the default. A link has none.",
    )
    example = param.String("", doc="The name of the worked example that was last loaded.")
