from django.urls import path

from apps.web.api.views import routes
from apps.web.routes import record_pages

from .api import views as rest
from .forms import ProcedureForm
from .models import Calibration, Procedure, Run
from .views import calibrations, entry, procedures, run_actions, runs

api = routes(procedures=rest.Procedures, runs=rest.Runs, calibrations=rest.Calibrations)
pages = [
    *record_pages("procedures", Procedure, procedures.Procedures, procedures.ProcedurePage, ProcedureForm),
    *record_pages(
        "calibrations",
        Calibration,
        calibrations.Calibrations,
        calibrations.CalibrationPage,
        reject=calibrations.Reject,
        stage=calibrations.MarkStage,
        release=calibrations.Release,
    ),
    *record_pages(
        "runs",
        Run,
        runs.Runs,
        runs.RunPage,
        add=entry.Enter,
        complete=run_actions.Complete,
        abandon=run_actions.Abandon,
        reevaluate=run_actions.Reevaluate,
        correct=run_actions.CorrectRun,
        equipment=run_actions.CorrectEquipment,
        air=run_actions.CorrectAir,
        file=runs.SourceFile,
        photo=runs.Photo,
    ),
    path("runs/<int:pk>/points/<int:position>/", run_actions.CorrectPoint.as_view(), name="point-correct"),
    path("runs/add/lookup/", entry.Lookup.as_view(), name="entry-lookup"),
    path("runs/add/fit/", entry.LiveFit.as_view(), name="entry-fit"),
    path("runs/add/read/", entry.ReadTable.as_view(), name="entry-read"),
]
