import asyncio
import gc

from bokeh.application.handlers.document_lifecycle import DocumentLifecycleHandler
from bokeh.document import Document
from panel.io.state import set_curdoc

from dashboard.apps.shell.keeper import Keeper
from dashboard.models import Scenario
from dashboard.models.history import History


def keeper_of(scenario, user="ada"):
    return Keeper(scenario, History(scenario), user)


def test_a_change_outlasts_its_page_for_the_same_user():
    async def leave_a_page():
        document, scenario = Document(), Scenario()
        with set_curdoc(document):
            token = keeper_of(scenario).button.token
        scenario.inversion.target = 1.3
        session = type("Session", (), {"_document": document})
        await DocumentLifecycleHandler().on_session_destroyed(session)
        return token

    async def reload_slowly():
        token = await leave_a_page()
        gc.collect()
        gc.collect()
        own, other = Scenario(), Scenario()
        keeper_of(own)._resume(token, same_work=True)
        keeper_of(other, "bo")._resume(token, same_work=True)
        return own.inversion.target, other.inversion.target

    assert asyncio.run(reload_slowly()) == (1.3, 1)
