from lxml import html


def story(person, lab):
    page = html.fromstring(person.page(f"/anemometers/{lab.anemometer}/"))
    return [each.text_content() for each in page.xpath("//ol[@class='timeline']/li//b")]


def test_an_instruments_story_in_order_and_only_as_far_as_each_may_know(lab):
    first = lab.calibrate()
    lab.certify(first)
    lab.add("service-events", anemometer=lab.anemometer, kind="bearings_changed", occurred_on="2024-08-01")
    second = lab.calibrate(performed_at="2024-09-01T10:00:00Z")
    released = ["Certificate CAL-000001", "Bearings changed", f"Calibration {first['id']}"]
    whole = [*released[:1], f"Calibration {second['id']}", *released[1:]]
    assert story(lab.technician, lab) == whole
    assert story(lab.customer, lab) == released
    assert story(lab.machine, lab) == []
    assert (
        "0.04587455" in lab.customer.page(f"/anemometers/{lab.anemometer}/").partition('id="on-timeline"')[0]
    )

    lab.admin.patch(f"anemometers/{lab.anemometer}/", {"customer": lab.other})
    assert story(lab.technician, lab) == ["Owner changed", *whole]
    assert story(lab.stranger, lab) == []
    bought = lab.stranger.page(f"/anemometers/{lab.anemometer}/")
    assert not [word for word in ("North", "CAL-000001", "0.0458") if word in bought]


def test_a_calibration_on_the_day_of_a_later_recorded_service_asks_to_be_marked(lab):
    result = lab.calibrate()
    page = f"/anemometers/{lab.anemometer}/"
    lab.add("service-events", anemometer=lab.anemometer, kind="bearings_changed", occurred_on="2024-05-06")
    assert "on the day of a service" in lab.technician.page(page)
    lab.technician.submit(f"/calibrations/{result['id']}/stage/", {"stage": "as_found"})
    assert "on the day of a service" not in lab.technician.page(page)
