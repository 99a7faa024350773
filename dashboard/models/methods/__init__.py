"""Each method's synthetic survey: its settings, and the survey that they make."""

from dashboard.models.methods.csem import CSEM
from dashboard.models.methods.dc import DC
from dashboard.models.methods.method import Method
from dashboard.models.methods.mt import MT
from dashboard.models.methods.tem import TEM

# A new one goes last: a method's place here seeds its noise.
METHODS: dict[str, Method] = {method.name: method for method in (MT(), DC(), CSEM(), TEM())}
