from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse

from apps.accounts.models import User
from apps.anemometry.rotor import Limits
from apps.anemometry.rounding import readable
from apps.calibrations.models import Run
from apps.core.models import StoredFile
from apps.core.record import Record, between
from apps.core.roles import EVERYONE, STAFF, STAFF_AND_TUNNELS, Actor, Role
from apps.core.statuses import Status, Tone
from apps.instruments.models import Anemometer, AnemometerModel

MAX_SIGNALS = 200


class SignalKind(models.TextChoices):
    WAVEFORM = "waveform", "Sampled voltage"
    EDGES = "edges", "Edge times"


class SignalStatus(Status):
    QUEUED = "queued", Tone.BUSY, "Being analysed"
    ANALYSED = "analysed", Tone.GOOD, "Analysed"
    FAILED = "failed", Tone.BAD, "Failed"


class Signal(Record):
    """A recording of the pulses at one wind speed. The newest analysed one at a speed counts."""

    run = models.ForeignKey(Run, models.PROTECT, related_name="signals")
    kind = models.CharField(max_length=10, choices=SignalKind)
    wind_speed_mps = models.FloatField("wind speed (m/s)", validators=between(0.1, 150))
    sample_rate_hz = models.FloatField(
        "sample rate (Hz)",
        null=True,
        blank=True,
        validators=between(1, 1e10),
        help_text="For sampled voltage in a file that states no times.",
    )
    channel = models.CharField(
        max_length=200, blank=True, help_text="Its name or number, if the file has several."
    )
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    file_name = models.CharField(max_length=200)
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name="sent by")
    origin = models.TextField(help_text="The address that the lab was reached at, for links in alerts.")
    set_aside_reason = models.TextField("set aside because", max_length=2000, blank=True)

    status = models.CharField(max_length=10, choices=SignalStatus, default=SignalStatus.QUEUED, db_index=True)
    error = models.TextField(blank=True)
    pulses_per_revolution = models.PositiveIntegerField("pulses per turn", null=True, blank=True)
    analysed_rate_hz = models.FloatField("sample rate used (Hz)", null=True, blank=True)
    analysis = models.JSONField(default=dict, blank=True)
    preview = models.JSONField(default=dict, blank=True)
    notes = models.JSONField(default=list, blank=True)
    software_version = models.CharField(max_length=40, blank=True)

    readers = EVERYONE
    writers = STAFF_AND_TUNNELS
    bulky_fields = ("analysis", "preview")
    sealed_fields = ("run", "wind_speed_mps", "file", "analysis", "set_aside_reason")
    repeated = False  # Set on the one that answers an upload which stored nothing new.

    class Meta:
        ordering = ["wind_speed_mps", "pk"]

    def __str__(self) -> str:
        return f"at {readable(self.wind_speed_mps)} m/s"

    def get_absolute_url(self) -> str:
        return reverse("signal", args=[self.pk])

    @classmethod
    def share_of(cls, user: Actor) -> models.Q | None:
        if user.role in STAFF:
            return None
        shared = models.Q(run__health__in=RotorHealth.visible_to(user))
        return shared & models.Q(set_aside_reason="") if user.role == Role.CUSTOMER else shared

    def parent(self) -> Record:
        return self.run

    @property
    def warnings(self) -> list[str]:
        found = [self.analysis.get("obstacle"), *self.analysis.get("warnings", []), *self.notes]
        return list(dict.fromkeys(filter(None, found)))

    def clean(self) -> None:
        if self.kind == SignalKind.EDGES and self.sample_rate_hz is not None:
            raise ValidationError({"sample_rate_hz": "Edge times are in seconds and have no sample rate."})


class Verdict(Status):
    NOT_ASSESSABLE = "not_assessable", Tone.PLAIN, "Not assessable"
    HEALTHY = "healthy", Tone.GOOD, "Healthy"
    SUSPECT = "suspect", Tone.WARN, "Suspect"
    DAMAGED = "damaged", Tone.BAD, "Damaged"
    STALLED = "stalled", Tone.BAD, "Stalled"


class Basis(models.TextChoices):
    OWN_BASELINE = "own_baseline", "The body's own baseline"
    MODEL_POPULATION = "model_population", "The model's healthy units"
    DEFAULT_LIMIT = "default_limit", "The fixed limit"


RULINGS = Verdict.choices[1:]
BROKEN = (Verdict.DAMAGED, Verdict.STALLED)
FLAGGED = (Verdict.SUSPECT, *BROKEN)


class RotorHealth(Record):
    """A run's verdict. Figures are fractions of the mean rate. Earlier verdicts are in the audit trail."""

    run = models.OneToOneField(Run, models.PROTECT, related_name="health")
    verdict = models.CharField(max_length=16, choices=Verdict, default=Verdict.NOT_ASSESSABLE, db_index=True)
    finding = models.CharField(
        "the analysis found", max_length=16, choices=Verdict, default=Verdict.NOT_ASSESSABLE
    )
    finding_reason = models.TextField(blank=True)
    finding_is_conclusive = models.BooleanField(default=False)
    later_analysis = models.TextField(
        blank=True, help_text="A lower result that may not replace the finding. It waits for a ruling."
    )
    needs_baseline = models.BooleanField(
        default=False, help_text="Only a baseline that could not be used keeps it from being healthy."
    )
    basis = models.CharField(max_length=20, choices=Basis, blank=True)
    first_harmonic = models.FloatField(null=True, blank=True)
    third_harmonic = models.FloatField(null=True, blank=True)
    measure = models.FloatField("figure judged", null=True, blank=True)
    suspect_limit = models.FloatField(null=True, blank=True)
    damaged_limit = models.FloatField(null=True, blank=True)
    third_low_limit = models.FloatField(null=True, blank=True)
    third_high_limit = models.FloatField(null=True, blank=True)
    yaw_change_deg = models.FloatField(
        "change of yaw (°)",
        null=True,
        blank=True,
        help_text="Since the baseline, in the rotor's direction. It may be 120° more or less.",
    )
    spectrum = models.JSONField(default=list, blank=True)
    baseline = models.ForeignKey(Run, models.PROTECT, null=True, blank=True, related_name="+")
    inputs = models.JSONField(
        default=dict, blank=True, help_text="It is judged again only when these change."
    )
    software_version = models.CharField(max_length=40, blank=True)

    ruling = models.CharField(max_length=16, choices=RULINGS, blank=True)
    ruling_reason = models.TextField(max_length=2000, blank=True)
    ruled_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    ruled_at = models.DateTimeField(null=True, blank=True)
    held_back = models.BooleanField(
        default=False,
        help_text="It came after the certificate, and nobody has confirmed or overruled it yet.",
    )

    readers = EVERYONE
    bulky_fields = ("spectrum", "inputs")
    sealed_fields = ("run", "verdict", "finding", "measure", "ruling")
    up_to_date = True  # Set on the one that a REST route answers with.

    class Meta:
        ordering = ["-run__performed_at", "-run_id"]
        verbose_name = "rotor check"
        verbose_name_plural = "rotor checks"

    def __str__(self) -> str:
        return f"of run {self.run_id}"

    def get_absolute_url(self) -> str:
        return reverse("rotorhealth", args=[self.pk])

    @classmethod
    def share_of(cls, user: Actor) -> models.Q | None:
        of_visible_run = models.Q(run__in=Run.visible_to(user))
        if user.role == Role.CUSTOMER:
            return of_visible_run & models.Q(held_back=False)
        if user.role in STAFF:
            return None
        sent = Signal.objects.filter(created_by=user.pk).values("run")
        return of_visible_run | models.Q(run__in=sent)

    def parent(self) -> Record:
        return self.run

    @property
    def conclusive(self) -> bool:
        """A person's ruling settles what the signals leave open."""
        return bool(self.ruling) or self.finding_is_conclusive

    @property
    def is_open_finding(self) -> bool:
        return self.verdict in FLAGGED and not self.conclusive

    @property
    def change(self) -> float | None:
        """The change of the first harmonic from the baseline, if it was judged by one."""
        return self.measure if self.basis == Basis.OWN_BASELINE else None

    @property
    def reason(self) -> str:
        if not self.ruling:
            return self.finding_reason or "The signals are waiting to be analysed."
        if self.ruling == self.finding:
            return f"{self.finding_reason} Confirmed by the lab: {self.ruling_reason}"
        found = self.get_finding_display().lower()
        return f"The lab judges the rotor {self.ruling} (the analysis found: {found}). {self.ruling_reason}"


class Baseline(Record):
    """A technician's choice, in place of the body's earliest healthy run."""

    anemometer = models.OneToOneField(Anemometer, models.PROTECT, related_name="+")
    run = models.ForeignKey(Run, models.PROTECT, related_name="+")

    def __str__(self) -> str:
        return f"of {self.anemometer}"

    def parent(self) -> Record:
        return self.anemometer


def _percent(label: str, fraction: float) -> "models.FloatField[float, float]":
    return models.FloatField(label, default=round(100 * fraction, 6), validators=between(0.001, 100))


class HarmonicLimits(Record):
    model = models.OneToOneField(AnemometerModel, models.CASCADE, related_name="harmonic_limits")
    change_suspect_percent = _percent("suspect: change from the baseline (%)", Limits().change_suspect)
    change_damaged_percent = _percent("damaged: change from the baseline (%)", Limits().change_damaged)
    suspect_percent = _percent("suspect: first harmonic (%)", Limits().suspect)
    damaged_percent = _percent("damaged: first harmonic (%)", Limits().damaged)

    readers = STAFF
    writers = STAFF

    class Meta:
        ordering = ["pk"]
        verbose_name = "harmonic limits"
        verbose_name_plural = "harmonic limits"

    def __str__(self) -> str:
        return f"harmonic limits of {self.model}"

    @classmethod
    def of(cls, model: AnemometerModel) -> "HarmonicLimits":
        return cls.objects.filter(model=model).first() or cls(model=model)

    def parent(self) -> Record | None:
        return getattr(self, "model", None)

    def clean(self) -> None:
        pairs = {
            "change_damaged_percent": (self.change_suspect_percent, self.change_damaged_percent),
            "damaged_percent": (self.suspect_percent, self.damaged_percent),
        }
        for name, (suspect, damaged) in pairs.items():
            if None not in (suspect, damaged) and damaged <= suspect:
                raise ValidationError({name: "This must be above the limit for suspect."})

    def as_limits(self) -> Limits:
        return Limits(
            change_suspect=self.change_suspect_percent / 100,
            change_damaged=self.change_damaged_percent / 100,
            suspect=self.suspect_percent / 100,
            damaged=self.damaged_percent / 100,
        )
