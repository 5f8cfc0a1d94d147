from .backends import *  # noqa: F403
from .environment import *  # noqa: F403
from .network import *  # noqa: F403
from .web import *  # noqa: F403
