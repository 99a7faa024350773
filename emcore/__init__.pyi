# Read at run time too: lazy_loader makes the package's names from these imports.
from . import analysis, datasets, sweep, tensor
from ._checks import InputError, UnclearColumnsError
from .data import Data, add_noise, synthetic
from .display import Curves, curves
from .earth import LayeredEarth
from .forms import FORMS, DataForm, data_form
from .forward.csem1d import CSEMSurvey
from .forward.dc1d import CollinearSurvey, DCSurvey
from .forward.mt1d import MTSurvey
from .forward.mt2d.reduced import ReducedBasis
from .forward.mt2d.survey import MT2DSurvey
from .forward.survey import Survey
from .gather import CSEMGather
from .inversion.bounds import BestFit, best_fit
from .inversion.few_layers import few_layers, few_layers_steps
from .inversion.iteration import Iteration
from .inversion.marquardt import LayeredFit, marquardt, marquardt_steps
from .inversion.result import InversionResult
from .inversion.run import nlcg, nlcg_steps, occam, occam_steps
from .inversion.settings import InversionSettings
from .io.edi_writer import edi_text
from .io.emdata_writer import mare2dem_text
from .io.export import model_csv, response_csv, result_summary
from .io.modem import modem_text
from .io.profile import profile_data
from .io.reading import parse_sites, read, read_sites, sounding
from .misfit import Misfit
from .published import reproduce
from .section import BlockSection, PolygonSection, Section, Surface
from .site import DCSite, MTSite

__all__ = [
    "FORMS",
    "BestFit",
    "BlockSection",
    "CSEMGather",
    "CSEMSurvey",
    "CollinearSurvey",
    "Curves",
    "DCSite",
    "DCSurvey",
    "Data",
    "DataForm",
    "InputError",
    "InversionResult",
    "InversionSettings",
    "Iteration",
    "LayeredEarth",
    "LayeredFit",
    "MT2DSurvey",
    "MTSite",
    "MTSurvey",
    "Misfit",
    "PolygonSection",
    "ReducedBasis",
    "Section",
    "Surface",
    "Survey",
    "UnclearColumnsError",
    "add_noise",
    "analysis",
    "best_fit",
    "curves",
    "data_form",
    "datasets",
    "edi_text",
    "few_layers",
    "few_layers_steps",
    "mare2dem_text",
    "marquardt",
    "marquardt_steps",
    "model_csv",
    "modem_text",
    "nlcg",
    "nlcg_steps",
    "occam",
    "occam_steps",
    "parse_sites",
    "profile_data",
    "read",
    "read_sites",
    "reproduce",
    "response_csv",
    "result_summary",
    "sounding",
    "sweep",
    "synthetic",
    "tensor",
]
