# Read at run time too: lazy_loader makes the package's names from these imports.
from . import analysis, datasets, tensor
from ._checks import InputError
from .data import Data, add_noise, synthetic
from .display import Curves, curves
from .earth import LayeredEarth
from .forms import FORMS, DataForm, Misfit, data_form
from .forward.csem1d import CSEMSurvey
from .forward.dc1d import CollinearSurvey, DCSurvey
from .forward.mt1d import MTSurvey
from .forward.survey import Survey
from .inversion.layered import occam, occam_steps
from .inversion.result import Iteration, OccamResult
from .inversion.settings import OccamSettings
from .io.export import model_csv, response_csv, result_summary
from .io.reading import parse_sites, read, read_sites, sounding
from .io.site import DCSite, MTSite
from .published import reproduce

__all__ = [
    "FORMS",
    "CSEMSurvey",
    "CollinearSurvey",
    "Curves",
    "DCSite",
    "DCSurvey",
    "Data",
    "DataForm",
    "InputError",
    "Iteration",
    "LayeredEarth",
    "MTSite",
    "MTSurvey",
    "Misfit",
    "OccamResult",
    "OccamSettings",
    "Survey",
    "add_noise",
    "analysis",
    "curves",
    "data_form",
    "datasets",
    "model_csv",
    "occam",
    "occam_steps",
    "parse_sites",
    "read",
    "read_sites",
    "reproduce",
    "response_csv",
    "result_summary",
    "sounding",
    "synthetic",
    "tensor",
]
