import asyncio
import io
import socket
from datetime import UTC, datetime, timedelta
from functools import cache

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, ed25519, rsa
from cryptography.hazmat.primitives.serialization import BestAvailableEncryption, pkcs12
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.validation import SignatureCoverageLevel, validate_pdf_signature
from pyhanko_certvalidator import ValidationContext

from apps.certificates.documents.errors import RenderError
from apps.certificates.documents.signing import (
    BYTE_RANGE,
    BadKey,
    SignatureCheck,
    SigningKey,
    check_signature,
    generate_key,
    load_pkcs12,
    sign,
)
from apps.certificates.documents.typesetter import typeset
from tests.certificates.documents.samples import KEY

AUTHORITY = generate_key("Sample authority")


@cache
def unsigned():
    return typeset({"main.typ": b"x"}, {}, None)


def issued(key, days=(-1, 365), signing=True):
    start, end = (datetime.now(UTC) + timedelta(days=day) for day in days)
    subject = x509.Name.from_rfc4514_string("CN=Seal,O=Sample laboratory")
    usage = x509.KeyUsage(signing, False, True, False, False, False, False, False, False)
    builder = x509.CertificateBuilder(AUTHORITY.certificate.subject, subject, key.public_key(), 7, start, end)
    return builder.add_extension(usage, critical=True).sign(AUTHORITY.private_key, hashes.SHA256())


def key_file(key, certificate):
    encryption = BestAvailableEncryption("pässword".encode())
    return pkcs12.serialize_key_and_certificates(None, key, certificate, [AUTHORITY.certificate], encryption)


def test_pyhanko_accepts_the_signature():
    (signature,) = PdfFileReader(io.BytesIO(sign(unsigned(), KEY))).embedded_signatures
    status = validate_pdf_signature(signature, ValidationContext(trust_roots=[signature.signer_cert]))
    assert status.bottom_line
    assert status.coverage == SignatureCoverageLevel.ENTIRE_FILE


def test_the_signature_starts_on_a_line_of_its_own():
    assert sign(unsigned(), KEY).startswith(unsigned().rstrip(b"\n") + b"\n")


def test_signing_and_checking_use_no_network(monkeypatch):
    attempts = []
    monkeypatch.setattr(socket, "getaddrinfo", lambda *address, **_: attempts.append(address))
    assert check_signature(sign(unsigned(), KEY)) == SignatureCheck(True, KEY.fingerprint)
    assert attempts == []


def test_signing_works_inside_an_event_loop():
    async def signed():
        return sign(unsigned(), KEY)

    assert check_signature(asyncio.run(signed())).intact


def test_one_changed_byte_breaks_the_signature_even_in_its_own_container():
    pdf = sign(unsigned(), KEY)
    start, end, _ = map(int, BYTE_RANGE.findall(pdf)[-1])
    for index in [*range(0, len(pdf), 499), *range(start, end, 41), end - 2, end - 1, len(pdf) - 1]:
        other = b"2" if pdf[index : index + 1] == b"1" else b"1"
        assert not check_signature(pdf[:index] + other + pdf[index + 1 :]).intact, index


def test_an_appended_update_breaks_the_signature():
    pdf = sign(unsigned(), KEY)
    updated = io.BytesIO()
    writer = IncrementalPdfFileWriter(io.BytesIO(pdf))
    writer.update_root()
    writer.write(updated)
    assert check_signature(updated.getvalue()) == SignatureCheck(False, KEY.fingerprint)
    assert not check_signature(pdf + b"\n").intact


@pytest.mark.parametrize("data", [b"", b"%PDF-1.7", b"/ByteRange [0 1 9 5]", b"<3000> /ByteRange [0 0 6 21]"])
def test_a_file_without_a_signature_is_not_intact(data):
    assert check_signature(data) == SignatureCheck(False, None)


@pytest.mark.parametrize(
    ("name", "subject"),
    [("Wind, Ltd", "CN=Wind, Ltd"), ("风" * 200, f"CN={'风' * 20}..."), ("\0", "CN=Calibration laboratory")],
    ids=["comma", "long", "unprintable"],
)
def test_a_key_is_generated_for_any_name(name, subject):
    key = generate_key(name)
    assert key.subject == subject
    assert key.self_signed is True
    assert key.not_after > datetime.now(UTC) + timedelta(days=25 * 365)
    assert check_signature(sign(unsigned(), key)).intact


@pytest.mark.parametrize(
    "private",
    [rsa.generate_private_key(65537, 2048), ec.generate_private_key(ec.SECP384R1())],
    ids=["rsa", "p384"],
)
def test_a_laboratorys_own_key_is_loaded_stored_and_used(private):
    key = SigningKey.from_pem(load_pkcs12(key_file(private, issued(private)), "pässword").to_pem())
    assert key.subject == "O=Sample laboratory, CN=Seal"
    assert key.self_signed is False
    assert key.chain == (AUTHORITY.certificate,)
    assert x509.load_pem_x509_certificate(key.certificate_pem) == key.certificate
    assert check_signature(sign(unsigned(), key)) == SignatureCheck(True, key.fingerprint)


def test_unusable_key_files_are_refused_with_the_cause():
    private = KEY.private_key
    edwards = ed25519.Ed25519PrivateKey.generate()
    cases = {
        "not a PKCS #12": KEY.to_pem(),
        "no private key": key_file(None, issued(private)),
        "no certificate": key_file(private, None),
        "expired on": key_file(private, issued(private, days=(-9, -1))),
        "not valid before": key_file(private, issued(private, days=(2, 9))),
        "does not allow signing": key_file(private, issued(private, signing=False)),
        "kind of key": key_file(edwards, issued(edwards)),
    }
    for cause, data in cases.items():
        with pytest.raises(BadKey, match=cause):
            load_pkcs12(data, "pässword")
    with pytest.raises(BadKey, match="password is wrong"):
        load_pkcs12(key_file(private, issued(private)), "other")


def test_a_damaged_stored_key_is_refused():
    with pytest.raises(BadKey, match="damaged"):
        SigningKey.from_pem(KEY.certificate_pem)
    with pytest.raises(BadKey, match="does not belong"):
        SigningKey.from_pem(SigningKey(KEY.private_key, AUTHORITY.certificate).to_pem())


def test_a_key_that_has_since_expired_loads_but_signs_nothing():
    stored = SigningKey(KEY.private_key, issued(KEY.private_key, days=(-9, -1))).to_pem()
    key = SigningKey.from_pem(stored)
    with pytest.raises(RenderError, match="expired on"):
        sign(unsigned(), key)
