# Read at run time too: lazy_loader makes the package's names from these imports.
from . import analysis, datasets, sweep, tensor
from .checks import InputError, UnclearColumnsError
from .data.curves import Curves, curves
from .data.forms import FORMS, DataForm, data_form
from .data.misfit import Misfit
from .data.observed import Data, add_noise, synthetic
from .diagnosis import Advice, diagnose
from .earth.layered import LayeredEarth
from .earth.section import BlockSection, PolygonSection, Section, Surface
from .field.boreholes import Borehole, KnownLayer
from .field.csem import CSEMGather
from .field.dc import DCSite
from .field.location import Location
from .field.mt import MTSite
from .field.profile import profile_data
from .field.project import Project
from .field.site import Datum
from .field.tem.site import TEMSite
from .forward.csem.survey import CSEMSurvey
from .forward.dc1d import CollinearSurvey, DCSurvey
from .forward.mt1d import MTSurvey
from .forward.mt2d.reduced import ReducedBasis
from .forward.mt2d.survey import MT2DSurvey
from .forward.survey import Survey
from .forward.tem.survey import TEMSurvey
from .inversion.bounds import BestFit, best_fit
from .inversion.few_layers import few_layers, few_layers_steps
from .inversion.files import model_csv, response_csv, result_summary
from .inversion.iteration import Iteration
from .inversion.layer_table import layers_csv
from .inversion.layered_fit import LayeredFit
from .inversion.line.result import LineResult
from .inversion.line.run import invert_line, invert_line_steps
from .inversion.line.settings import LineSettings
from .inversion.marquardt import marquardt, marquardt_steps
from .inversion.result import InversionResult
from .inversion.run import nlcg, nlcg_steps, occam, occam_steps
from .inversion.sampling.files import posterior_csv, posterior_netcdf, posterior_summary
from .inversion.sampling.posterior import Posterior
from .inversion.sampling.run import sample, sample_steps
from .inversion.sampling.settings import SamplingSettings
from .inversion.settings import InversionSettings
from .io.boreholes.reader import read_boreholes
from .io.formats.edi.writer import edi_text
from .io.formats.mare2dem.writer import mare2dem_text
from .io.formats.modem.writer import modem_text
from .io.opening import parse_sites, read, read_sites, sounding
from .io.positions.reader import read_positions
from .io.positions.topography import read_topography
from .published import reproduce

__all__ = [
    "FORMS",
    "Advice",
    "BestFit",
    "BlockSection",
    "Borehole",
    "CSEMGather",
    "CSEMSurvey",
    "CollinearSurvey",
    "Curves",
    "DCSite",
    "DCSurvey",
    "Data",
    "DataForm",
    "Datum",
    "InputError",
    "InversionResult",
    "InversionSettings",
    "Iteration",
    "KnownLayer",
    "LayeredEarth",
    "LayeredFit",
    "LineResult",
    "LineSettings",
    "Location",
    "MT2DSurvey",
    "MTSite",
    "MTSurvey",
    "Misfit",
    "PolygonSection",
    "Posterior",
    "Project",
    "ReducedBasis",
    "SamplingSettings",
    "Section",
    "Surface",
    "Survey",
    "TEMSite",
    "TEMSurvey",
    "UnclearColumnsError",
    "add_noise",
    "analysis",
    "best_fit",
    "curves",
    "data_form",
    "datasets",
    "diagnose",
    "edi_text",
    "few_layers",
    "few_layers_steps",
    "invert_line",
    "invert_line_steps",
    "layers_csv",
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
    "posterior_csv",
    "posterior_netcdf",
    "posterior_summary",
    "profile_data",
    "read",
    "read_boreholes",
    "read_positions",
    "read_sites",
    "read_topography",
    "reproduce",
    "response_csv",
    "result_summary",
    "sample",
    "sample_steps",
    "sounding",
    "sweep",
    "synthetic",
    "tensor",
]
