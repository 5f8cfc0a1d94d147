from django.db import migrations


def create_procedures(apps, schema_editor):
    procedures = apps.get_model("calibrations", "Procedure").objects
    procedures.create(
        code="measnet",
        name="MEASNET, 4 to 16 m/s",
        statement="Comparison with the tunnel's reference speed at 13 points from 4 to 16 m/s, in rising and falling steps.",
        is_measnet=True,
        min_points=13,
        min_speed_mps=4,
        max_speed_mps=16,
        target_speeds_mps=[4, 6, 8, 10, 12, 14, 16, 15, 13, 11, 9, 7, 5],
        require_targets=True,
        require_rising_and_falling=True,
        min_correlation=0.99995,
        min_duration_s=30,
        max_mean_step_mps=0.05,
        max_uncertainty_at_10_mps=0.1,
        max_blockage_ratio=0.05,
    )
    procedures.create(
        code="extended",
        name="Extended range, 4 to 23 m/s",
        statement="Comparison with the tunnel's reference speed at 9 points from 4 to 23 m/s.",
        min_points=9,
        min_speed_mps=4,
        max_speed_mps=23,
        target_speeds_mps=[4, 9, 14, 18.5, 23, 21, 16, 11.5, 6.5],
        min_correlation=0.9995,
    )


class Migration(migrations.Migration):
    dependencies = [("calibrations", "0001_initial")]
    operations = [migrations.RunPython(create_procedures)]
