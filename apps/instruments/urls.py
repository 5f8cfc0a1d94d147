from apps.web.api.views import routes
from apps.web.routes import record_pages

from . import api as rest
from . import forms, views
from .models import Anemometer, AnemometerModel, Rotor

api = routes(anemometer_models=rest.AnemometerModels, anemometers=rest.Anemometers, rotors=rest.Rotors)
pages = [
    *record_pages("models", AnemometerModel, views.Models, views.ModelPage, forms.AnemometerModelForm),
    *record_pages("rotors", Rotor, views.Rotors, views.RotorPage, forms.RotorForm),
    *record_pages(
        "anemometers",
        Anemometer,
        views.Anemometers,
        views.AnemometerPage,
        forms.AnemometerForm,
        add=views.EditAnemometer,
        edit=views.EditAnemometer,
        merge=views.MergeAnemometer,
    ),
]
