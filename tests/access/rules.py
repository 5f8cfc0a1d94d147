"""Who may use each route. A new route must be listed here."""

ADMIN = {"admin"}
SIGNATORY = ADMIN | {"signatory"}
STAFF = SIGNATORY | {"technician"}
MACHINE = STAFF | {"machine"}
CUSTOMER = STAFF | {"customer"}
PRIVATE = ADMIN | {"customer"}
ALL = MACHINE | CUSTOMER

PUBLIC = (
    "health",
    "plotly",
    "schema",
    "api-docs",
    "verify",
    "login",
    "login-code",
    "logout",
    "first-admin",
    "forgot-password",
    "set-password",
)


def named(readers, writers, names):
    return dict.fromkeys(names.split(), (readers, writers))


def edit_pages(names):
    return " ".join(f"{name}-{action}" for name in names.split() for action in ("add", "edit", "delete"))


def resources(names):
    return " ".join(f"api-{name}-list api-{name}-detail" for name in names.split())


# Route: (who may GET, who may use another method).
RULES = {
    **named(ALL, ALL, "home search account change-password apitoken-add"),
    **named(ALL, ALL, "second-factor second-factor-off recovery-codes"),
    **named(ADMIN, ADMIN, "user-reset-second-factor api-users-reset-second-factor"),
    **named(ALL, None, "anemometer anemometer-list anemometermodel anemometermodel-list rotor rotor-list"),
    **named(ALL, None, "run run-photo calibration calibration-list"),
    **named(CUSTOMER, None, "customer certificate certificate-list certificate-file"),
    **named(MACHINE, None, "run-list tunnel tunnel-list procedure procedure-list"),
    **named(
        STAFF,
        None,
        "laboratory laboratory-logo customer-list equipment equipment-list run-file key-certificate",
    ),
    **named(
        STAFF, STAFF, edit_pages("customer anemometer anemometermodel rotor tunnel blockagefactor budgetline")
    ),
    **named(STAFF, STAFF, edit_pages("equipment equipmentcertificate")),
    **named(
        STAFF,
        STAFF,
        "run-air run-add run-complete run-abandon run-reevaluate run-correct point-correct job-retry",
    ),
    **named(STAFF, STAFF, "entry-lookup entry-fit entry-read calibration-import"),
    **named(
        SIGNATORY,
        SIGNATORY,
        "audit review calibration-approve calibration-reject certificate-amend certificate-withdraw",
    ),
    **named(
        ADMIN,
        ADMIN,
        "laboratory-edit key-install key-generate message-list user user-list user-add user-edit user-invite",
    ),
    **named(ADMIN, ADMIN, edit_pages("procedure")),
    **named(PRIVATE, PRIVATE, "apitoken-revoke api-tokens-detail api-tokens-revoke"),
    **named(ALL, ALL, "api-tokens-list"),
    **named(ALL, None, "signal rotorhealth api-runs-health " + resources("signals")),
    **named(MACHINE, MACHINE, "api-runs-signals api-signals-file"),
    **named(STAFF, STAFF, "run-signals signal-file signal-set-aside anemometermodel-limits rotorhealth-list"),
    **named(STAFF, STAFF, "rotorhealth-rule rotorhealth-baseline rotorhealth-again api-signals-set-aside"),
    **named(
        STAFF, STAFF, "api-runs-ruling api-runs-baseline api-runs-judge-again " + resources("harmonic_limits")
    ),
    **named(
        ALL, STAFF, resources("anemometers anemometer_models rotors") + " api-runs-detail api-runs-point"
    ),
    **named(
        ALL, MACHINE, "api-runs-list api-runs-points api-runs-complete api-runs-abandon api-runs-preview"
    ),
    **named(ALL, SIGNATORY, resources("calibrations") + " api-calibrations-reject"),
    **named(CUSTOMER, STAFF, resources("customers") + " api-current-constants"),
    **named(CUSTOMER, SIGNATORY, resources("certificates")),
    **named(
        CUSTOMER,
        SIGNATORY,
        " ".join(
            f"api-certificates-{end}" for end in ("pdf", "iea43", "dcc", "csv", "zip", "amend", "withdraw")
        ),
    ),
    **named(MACHINE, STAFF, resources("tunnels")),
    **named(MACHINE, ADMIN, resources("procedures")),
    **named(STAFF, STAFF, resources("blockage_factors budget_lines equipment equipment_certificates")),
    **named(STAFF, STAFF, "api-runs-reevaluate api-certificates-retry api-import"),
    **named(STAFF, ADMIN, "api-laboratory"),
    **named(SIGNATORY, SIGNATORY, resources("audit_entries") + " api-approve api-approve-batch api-draft"),
    **named(
        CUSTOMER,
        None,
        "anemometer-history serviceevent-list api-anemometers-degradation api-anemometers-density",
    ),
    **named(CUSTOMER, None, "api-anemometer_models-density comparison api-comparison"),
    **named(
        STAFF, None, "fleet anemometermodel-fleet api-fleet api-anemometer_models-fleet api-tunnels-control"
    ),
    **named(
        STAFF,
        STAFF,
        edit_pages("serviceevent referenceanemometer") + " calibration-stage api-calibrations-stage",
    ),
    **named(CUSTOMER, STAFF, resources("service_events")),
    **named(
        STAFF, STAFF, resources("reference_anemometers history_imports") + " api-history_imports-confirm"
    ),
    **named(
        STAFF,
        STAFF,
        "historyimport historyimport-list historyimport-add historyimport-confirm historyimport-file",
    ),
    **named(SIGNATORY, SIGNATORY, "historyimport-release historyimport-reject calibration-release"),
    **named(
        SIGNATORY,
        SIGNATORY,
        "api-history_imports-release api-history_imports-reject api-calibrations-release",
    ),
    **named(STAFF, ADMIN, "api-trend-settings"),
    **named(ADMIN, ADMIN, "trend-settings"),
    **named(
        CUSTOMER, CUSTOMER, "powercurve-list powercurve-add api-power_curves-list api-power_curves-upload"
    ),
    **named(CUSTOMER, CUSTOMER, "aepassessment-list aepassessment-add api-aep_assessments-list"),
    **named(
        PRIVATE,
        PRIVATE,
        "powercurve powercurve-edit powercurve-delete powercurve-csv api-power_curves-detail",
    ),
    **named(
        PRIVATE,
        PRIVATE,
        "aepassessment aepassessment-delete aepassessment-csv "
        "api-aep_assessments-detail api-aep_assessments-csv",
    ),
    **named(ALL, ALL, "api-anemometer-factor api-force-ratio api-aerodynamic-models api-rotor-geometry"),
    **named(STAFF, STAFF, "study-geometry study-aerodynamics api-rotor-geometry-file api-force-curve-file"),
    **named(STAFF, STAFF, "api-anemometer_models-rotor-geometry api-calibrations-aerodynamic-models"),
    **named(
        ALL, None, "dynamictest dynamictest-list api-anemometers-constants " + resources("dynamic_tests")
    ),
    **named(MACHINE, MACHINE, "api-anemometers-dynamic-tests api-dynamic_tests-file"),
    **named(
        STAFF, STAFF, "dynamictest-add-step dynamictest-add-pulses dynamictest-add-tilt dynamictest-file"
    ),
    **named(STAFF, STAFF, "dynamictest-set-aside api-dynamic_tests-set-aside tunnel-turbulence"),
    **named(STAFF, STAFF, resources("tunnel_turbulence")),
    **named(SIGNATORY, SIGNATORY, "dynamictest-release api-dynamic_tests-release"),
    **named(ALL, ALL, "overspeeding overspeeding-tunnel overspeeding-stability overspeeding-spectra"),
    **named(ALL, ALL, "overspeeding-series api-cup-and-vane api-overspeeding-surface-layer"),
    **named(ALL, ALL, "api-overspeeding-tunnel api-overspeeding-stability api-overspeeding-spectra"),
    **named(ADMIN, ADMIN, resources("users") + " api-users-invite"),
    **named(ADMIN, ADMIN, "user-handed-out api-users-list-handed-out api-users-revoke-handed-out"),
    **named(STAFF, STAFF, "anemometer-merge api-anemometers-merge run-equipment api-runs-equipment"),
    **named(STAFF, STAFF, edit_pages("equipmentperiod") + " " + resources("equipment_periods")),
    **named(STAFF, None, "equipment-calibrations equipmentcertificate-calibrations"),
    **named(STAFF, None, "api-equipment-calibrations api-equipment_certificates-calibrations"),
    **named(STAFF, None, "tunneldoubt tunneldoubt-list tunneldoubt-certificates"),
    **named(STAFF, None, "api-tunnel_doubts-certificates " + resources("tunnel_doubts")),
    **named(SIGNATORY, SIGNATORY, "tunneldoubt-clear api-tunnel_doubts-clear"),
}
