from django.urls import path

from .api import CurrentConstants
from .home import Home
from .search import Search

api = [path("current-constants/", CurrentConstants.as_view(), name="api-current-constants")]
pages = [path("", Home.as_view(), name="home"), path("search/", Search.as_view(), name="search")]
