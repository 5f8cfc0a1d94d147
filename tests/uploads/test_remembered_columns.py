"""A tunnel's remembered columns apply unless the user chooses columns."""

from apps.anemometry.outputs import FREQUENCY
from apps.calibrations.services import importing
from apps.tabular import Choices
from apps.tunnels.models import Tunnel
from tests.tabular.samples import xlsx

ROWS = [("Speed (m/s)", "Second tube", "Frequency (Hz)"), (4, 4.1, 80.5)]
SECOND_TUBE = Choices(columns={0: "", 1: "reference_speed_mps"}, units={1: "m/s"})


def test_a_choice_of_sheet_keeps_the_remembered_columns(lab):
    tunnel = Tunnel.objects.get()
    importing.remember(tunnel, xlsx(Only=ROWS), FREQUENCY, SECOND_TUBE)
    imported = importing.read(xlsx(First=ROWS, Second=ROWS), FREQUENCY, tunnel, Choices(sheet="First"))
    assert imported.rows == [{"reference_speed_mps": 4.1, "frequency_hz": 80.5}]
    assert imported.choices.sheet == "First"
