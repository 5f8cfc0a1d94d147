"""The laboratory's signing key, and PAdES signatures made and checked with no network access."""

import hashlib
import io
import re
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from typing import Self

from asn1crypto import cms, keys  # type: ignore[import-untyped]
from asn1crypto import x509 as asn1_x509
from cryptography import x509
from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import (
    Encoding,
    NoEncryption,
    PrivateFormat,
    load_pem_private_key,
    pkcs12,
)
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign import fields, signers
from pyhanko.sign.general import extract_certificate_info
from pyhanko.sign.validation.generic_cms import validate_sig_integrity
from pyhanko_certvalidator.registry import SimpleCertificateStore

from .errors import BadKey, RenderError

__all__ = [
    "BadKey",
    "SignatureCheck",
    "SigningKey",
    "check_signature",
    "generate_key",
    "load_pkcs12",
    "sign",
]

PrivateKey = ec.EllipticCurvePrivateKey | rsa.RSAPrivateKey
CURVES = (ec.SECP256R1, ec.SECP384R1, ec.SECP521R1)
LIFETIME = timedelta(days=30 * 365)
LONGEST_COMMON_NAME = 64  # Bytes of UTF-8, the limit that X.509 libraries enforce.
BYTE_RANGE = re.compile(rb"/ByteRange\s{0,9}\[\s{0,9}0" + rb"\s{1,20}(\d{1,10})" * 3)


@dataclass(frozen=True)
class SigningKey:
    private_key: PrivateKey = field(repr=False, compare=False)
    certificate: x509.Certificate
    chain: tuple[x509.Certificate, ...] = ()

    @property
    def subject(self) -> str:
        return ", ".join(f"{part.rfc4514_attribute_name}={part.value!s}" for part in self.certificate.subject)

    @property
    def fingerprint(self) -> str:
        return self.certificate.fingerprint(hashes.SHA256()).hex()

    @property
    def self_signed(self) -> bool:
        try:
            self.certificate.verify_directly_issued_by(self.certificate)
        except InvalidSignature:
            return False
        except (ValueError, TypeError, UnsupportedAlgorithm):
            return self.certificate.issuer == self.certificate.subject
        return True

    @property
    def not_after(self) -> datetime:
        return self.certificate.not_valid_after_utc

    @property
    def certificate_pem(self) -> bytes:
        return self.certificate.public_bytes(Encoding.PEM)

    def to_pem(self) -> bytes:
        """The private key, unencrypted, followed by the certificate and its chain."""
        key = self.private_key.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, NoEncryption())
        return key + b"".join(each.public_bytes(Encoding.PEM) for each in (self.certificate, *self.chain))

    @classmethod
    def from_pem(cls, data: bytes) -> Self:
        """Read what `to_pem` wrote. An expired key loads, so that it can still be shown."""
        try:
            key = load_pem_private_key(data, password=None)
            certificate, *chain = x509.load_pem_x509_certificates(data)
        except (ValueError, TypeError, UnsupportedAlgorithm) as error:
            raise BadKey("The stored signing key is damaged. Upload or generate a new one.") from error
        return cls(_usable(key, certificate), certificate, tuple(chain))


@dataclass(frozen=True)
class SignatureCheck:
    intact: bool
    fingerprint: str | None  # Of the certificate that the file names. Proves nothing unless intact.


def generate_key(common_name: str) -> SigningKey:
    key = ec.generate_private_key(ec.SECP256R1())
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, _fitted(common_name))])
    now = datetime.now(UTC)
    usage = x509.KeyUsage(
        digital_signature=True,
        content_commitment=True,
        key_encipherment=False,
        data_encipherment=False,
        key_agreement=False,
        key_cert_sign=False,
        crl_sign=False,
        encipher_only=False,
        decipher_only=False,
    )
    certificate = (
        x509.CertificateBuilder(name, name, key.public_key(), x509.random_serial_number())
        .not_valid_before(now - timedelta(days=1))  # A reader's clock may be behind.
        .not_valid_after(now + LIFETIME)
        .add_extension(x509.BasicConstraints(ca=False, path_length=None), critical=True)
        .add_extension(usage, critical=True)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), critical=False)
        .sign(key, hashes.SHA256())
    )
    return SigningKey(key, certificate)


def load_pkcs12(data: bytes, password: str) -> SigningKey:
    if data.lstrip().startswith(b"-----BEGIN") or not data.startswith(b"\x30"):
        raise BadKey("This is not a PKCS #12 file. Export the key and its certificate as .p12 or .pfx.")
    try:
        key, certificate, chain = pkcs12.load_key_and_certificates(data, password.encode() or None)
    except (ValueError, UnsupportedAlgorithm) as error:
        raise BadKey("The password is wrong, or the file is not an undamaged .p12 or .pfx file.") from error
    if key is None:
        raise BadKey("The file holds no private key. Export it again with the key included.")
    if certificate is None:
        raise BadKey("The file holds no certificate for its key. Export it again with the certificate.")
    private_key = _usable(key, certificate)
    if problem := _out_of_date(certificate):
        raise BadKey(problem)
    for extension in certificate.extensions:
        usage = extension.value
        if isinstance(usage, x509.KeyUsage) and not (usage.digital_signature or usage.content_commitment):
            raise BadKey("The certificate’s key usage does not allow signing. Use one issued for signing.")
    return SigningKey(private_key, certificate, tuple(chain))


def sign(pdf: bytes, key: SigningKey) -> bytes:
    """Add an invisible PAdES baseline B-B signature."""
    if problem := _out_of_date(key.certificate):
        raise RenderError(problem)
    certificate, *chain = (
        asn1_x509.Certificate.load(each.public_bytes(Encoding.DER)) for each in (key.certificate, *key.chain)
    )
    private = key.private_key.private_bytes(Encoding.DER, PrivateFormat.PKCS8, NoEncryption())
    signer = signers.SimpleSigner(
        certificate, keys.PrivateKeyInfo.load(private), SimpleCertificateStore.from_certs(chain)
    )
    metadata = signers.PdfSignatureMetadata(
        field_name="Laboratory",
        reason="Issue of a calibration certificate",
        subfilter=fields.SigSeedSubFilter.PADES,
    )
    # Hex digits for the certificates, and for a signer's record that repeats parts of ours.
    # Stating this spares pyHanko a trial signature.
    room = 2 * (3 * len(certificate.dump()) + sum(len(each.dump()) for each in chain) + 1024)
    if not pdf.endswith(b"\n"):
        pdf += b"\n"  # PDF/A wants the signature's first object on a line of its own.
    try:
        writer = IncrementalPdfFileWriter(io.BytesIO(pdf))
        # pyHanko starts an event loop, which fails in a thread that already runs one.
        with ThreadPoolExecutor(1) as thread:
            signing = thread.submit(signers.sign_pdf, writer, metadata, signer, bytes_reserved=room)
            signed: io.BytesIO = signing.result()
    except Exception as error:
        raise RenderError(f"The PDF could not be signed: {error}") from error
    return signed.getvalue()


def check_signature(pdf: bytes) -> SignatureCheck:
    """Whether the last signature covers the whole file and matches it. Trust in the signer is not judged.

    Anyone may upload a file to be checked, so the PDF is not parsed: a signature over every byte
    vouches for the structure too.
    """
    fingerprint = None
    try:
        start, end, rest = map(int, BYTE_RANGE.findall(pdf)[-1])
        container = cms.ContentInfo.load(bytes.fromhex(pdf[start + 1 : end - 1].decode()))
        certificate = extract_certificate_info(container["content"]).signer_cert
        fingerprint = hashlib.sha256(certificate.dump()).hexdigest()
        (signer,) = container["content"]["signer_infos"]
        digest = hashlib.new(signer["digest_algorithm"]["algorithm"].native, pdf[:start] + pdf[end:]).digest()
        intact = (
            end + rest == len(pdf)
            and _is_canonical(pdf[start:end], container, certificate)
            and all(validate_sig_integrity(signer, certificate, "data", digest))
        )
    except Exception:  # Damaged ASN.1 fails in many ways, and each means the same.
        intact = False
    return SignatureCheck(intact, fingerprint)


def _is_canonical(gap: bytes, container: cms.ContentInfo, certificate: asn1_x509.Certificate) -> bool:
    """A signature cannot cover its own container, so rebuild that and compare it byte for byte."""
    found = container["content"]
    signer = found["signer_infos"][0]
    digest = {"algorithm": signer["digest_algorithm"]["algorithm"].native}
    identity = {"issuer": certificate.issuer, "serial_number": certificate.serial_number}
    rebuilt_signer = {
        "version": "v1",
        "sid": {"issuer_and_serial_number": identity},
        "digest_algorithm": digest,
        "signed_attrs": signer["signed_attrs"],
        "signature_algorithm": {"algorithm": signer["signature_algorithm"]["algorithm"].native},
        "signature": signer["signature"].native,
    }
    rebuilt = {
        "version": "v1",
        "digest_algorithms": [digest],
        "encap_content_info": {"content_type": "data"},
        "certificates": [each.chosen for each in found["certificates"]],
        "signer_infos": [rebuilt_signer],
    }
    encoded: bytes = cms.ContentInfo({"content_type": "signed_data", "content": rebuilt}).dump()
    return gap == b"<" + encoded.hex().upper().encode().ljust(len(gap) - 2, b"0") + b">"


def _fitted(name: str) -> str:
    printable = "".join(filter(str.isprintable, " ".join(name.split()))) or "Calibration laboratory"
    encoded = printable.encode()
    if len(encoded) <= LONGEST_COMMON_NAME:
        return printable
    return encoded[: LONGEST_COMMON_NAME - 3].decode(errors="ignore") + "..."


def _usable(key: object, certificate: x509.Certificate) -> PrivateKey:
    if not (
        (isinstance(key, ec.EllipticCurvePrivateKey) and isinstance(key.curve, CURVES))
        or (isinstance(key, rsa.RSAPrivateKey) and key.key_size >= 2048)
    ):
        raise BadKey("This kind of key cannot be used. Use RSA of 2048 bits or more, P-256, P-384 or P-521.")
    if key.public_key() != certificate.public_key():
        raise BadKey("The certificate does not belong to the private key.")
    return key


def _out_of_date(certificate: x509.Certificate) -> str | None:
    now = datetime.now(UTC)
    start = certificate.not_valid_before_utc
    end = certificate.not_valid_after_utc
    if now > end:
        return f"The signing certificate expired on {end:%Y-%m-%d}. Upload a current one or generate a key."
    if now < start:
        return f"The signing certificate is not valid before {start:%Y-%m-%d %H:%M} UTC."
    return None
