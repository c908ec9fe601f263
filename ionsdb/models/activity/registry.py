"""The activity models, best first. A new model is registered here and nowhere else."""

from ionsdb.models.activity.bromley import BROMLEY
from ionsdb.models.activity.debye_huckel import DAVIES, EXTENDED, HUCKEL, LIMITING, WATEQ
from ionsdb.models.activity.ltl import LTL
from ionsdb.models.activity.pitzer import PITZER
from ionsdb.models.activity.sis import SIS
from ionsdb.models.activity.sit import SIT

MODELS = {
    model.name: model
    for model in (PITZER, SIS, SIT, LTL, BROMLEY, HUCKEL, EXTENDED, DAVIES, LIMITING, WATEQ)
}
