"""A form that was left open, or is sent twice."""

from apps.accounts.models import Customer
from apps.tunnels.models import BudgetLine, Tunnel
from tests.lab import upload

LINE = {"source": "Pitot tube", "quantity": "speed", "value": "0.02"}
CURVE = "Wind speed (m/s),Power (kW)\n3,0\n8,900\n12,2000\n25,2000\n"


def test_a_form_opened_earlier_says_what_changed_and_who_changed_it(lab):
    form = lab.technician.open_form(f"/tunnels/{lab.tunnel}/edit/")
    lab.signatory.patch(f"tunnels/{lab.tunnel}/", {"calibration_factor": 1.02})

    text = form.send(409, location="Hall 2")

    assert "signatory" in text
    assert "Calibration factor" in text
    assert "1.02" in text
    assert Tunnel.objects.get().location == ""


def test_sent_again_it_saves_what_was_typed_and_keeps_the_other_change(lab):
    form = lab.technician.open_form(f"/tunnels/{lab.tunnel}/edit/")
    lab.signatory.patch(f"tunnels/{lab.tunnel}/", {"calibration_factor": 1.02})
    form.send(409, location="Hall 2")

    form.send()

    tunnel = Tunnel.objects.get()
    assert tunnel.location == "Hall 2"
    assert tunnel.calibration_factor == 1.02


def test_a_field_that_both_changed_keeps_what_was_typed(lab):
    form = lab.technician.open_form(f"/customers/{lab.owner}/edit/")
    lab.admin.patch(f"customers/{lab.owner}/", {"address": "1 Old Road"})

    text = form.send(409, address="2 New Road")

    assert "1 Old Road" in text
    assert form.value("address") == "2 New Road"


def test_a_text_of_several_lines_counts_as_untouched_with_a_browsers_line_ends(lab):
    lab.admin.patch(f"customers/{lab.owner}/", {"address": "1 Old Road\nAarhus"})
    form = lab.technician.open_form(f"/customers/{lab.owner}/edit/")
    lab.admin.patch(f"customers/{lab.owner}/", {"address": "2 New Road"})

    form.send(409, address="1 Old Road\r\nAarhus", name="North Wind A/S")

    assert form.value("address") == "2 New Road"


def test_a_box_that_a_colleague_unticked_stays_unticked(lab):
    leaver = lab.technician.user.pk
    form = lab.admin.open_form(f"/users/{leaver}/edit/")
    lab.admin.patch(f"users/{leaver}/", {"is_active": False})

    form.send(409, full_name="Left Last Week")

    assert form.value("is_active") is None


def test_a_typing_error_does_not_make_the_form_forget_when_it_was_opened(lab):
    form = lab.technician.open_form(f"/tunnels/{lab.tunnel}/edit/")
    form.send(400, test_section_area_m2="wide")
    lab.signatory.patch(f"tunnels/{lab.tunnel}/", {"calibration_factor": 1.02})

    form.send(409, test_section_area_m2="2")

    assert form.value("calibration_factor") == "1.02"


def test_changes_to_other_records_leave_a_form_good(lab):
    form = lab.technician.open_form(f"/tunnels/{lab.tunnel}/edit/")
    lab.add("budget-lines", tunnel=lab.tunnel, **LINE)
    lab.admin.patch(f"customers/{lab.owner}/", {"address": "1 Old Road"})

    form.send(location="Hall 2")

    assert Tunnel.objects.get().location == "Hall 2"


def test_a_record_that_changed_is_not_deleted_unseen(lab):
    customer = lab.add("customers", name="East Wind")
    form = lab.technician.open_form(f"/customers/{customer}/delete/")
    lab.admin.patch(f"customers/{customer}/", {"name": "West Wind"})

    form.send(409)

    assert Customer.objects.filter(pk=customer).exists()


def test_a_customer_is_not_shown_the_audit_trail(lab):
    curve = lab.customer.open_form("/power-curves/add/")
    curve.send(name="Mine", file=upload(CURVE))
    address = f"power-curves/{lab.customer.get('power-curves/?search=Mine')['results'][0]['id']}/"
    form = lab.customer.open_form(f"/{address}edit/")
    lab.admin.patch(address, {"name": "Renamed"})

    text = form.send(409)

    assert "has changed" in text
    assert "admin" not in text


def test_a_damaged_form_is_refused(lab):
    form = lab.technician.open_form(f"/tunnels/{lab.tunnel}/edit/")

    assert "damaged" in form.send(409, location="Hall 2", opened="x:y:z")
    assert Tunnel.objects.get().location == ""


def test_a_double_click_adds_one_budget_line(lab):
    form = lab.technician.open_form(f"/budget-lines/add/?tunnel={lab.tunnel}")
    form.send(**LINE)

    assert "sent twice" in form.send(**LINE)
    assert BudgetLine.objects.count() == 1


def test_the_same_form_with_other_values_is_a_second_action(lab):
    form = lab.technician.open_form("/customers/add/")
    form.send(name="East Wind")

    form.send(name="West Wind")

    assert Customer.objects.filter(name__in=["East Wind", "West Wind"]).count() == 2


def test_a_double_click_on_delete_ends_well(lab):
    form = lab.technician.open_form(f"/customers/{lab.add('customers', name='East Wind')}/delete/")
    form.send()

    assert "sent twice" in form.send()


def test_a_double_click_uploads_one_file(lab):
    before = lab.customer.get("power-curves/")["count"]
    form = lab.customer.open_form("/power-curves/add/")
    form.send(name="Mine", file=upload(CURVE))

    assert "sent twice" in form.send(name="Mine", file=upload(CURVE))
    assert lab.customer.get("power-curves/")["count"] == before + 1
