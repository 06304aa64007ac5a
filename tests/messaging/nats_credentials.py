"""For tests: certificates, NKeys and credentials files, made with openssl in the current folder."""

import base64
import binascii
import json
import subprocess
from pathlib import Path


def openssl(*words: str) -> bytes:
    return subprocess.run(["openssl", *words], check=True, capture_output=True).stdout


def certify(name: str, subject: str) -> None:
    """Writes NAME.key, and NAME.pem, which signs itself."""
    openssl("req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes", "-days", "2",
            "-subj", f"/CN={name}", "-addext", f"subjectAltName={subject}", "-keyout", f"{name}.key",
            "-out", f"{name}.pem")


def key_text(data: bytes) -> str:
    return base64.b32encode(data + binascii.crc_hqx(data, 0).to_bytes(2, "little")).decode().rstrip("=")


def token_text(data: bytes) -> str:
    return base64.urlsafe_b64encode(data).decode().rstrip("=")


class NKey:
    """Of an operator (O), an account (A) or a user (U)."""

    def __init__(self, role: str, name: str) -> None:
        self._file = f"{name}.key"
        openssl("genpkey", "-algorithm", "ed25519", "-out", self._file)
        export = ("pkey", "-in", self._file, "-outform", "DER")
        letter = ord(role) - ord("A")
        seed_prefix = ((ord("S") - ord("A")) << 11 | letter << 6).to_bytes(2, "big")
        self.seed = key_text(seed_prefix + openssl(*export)[-32:])
        self.public = key_text(bytes([letter << 3]) + openssl(*export, "-pubout")[-32:])

    def vouch(self, other: "NKey", **claims: object) -> str:
        """A JSON web token."""
        parts = [{"typ": "JWT", "alg": "ed25519-nkey"},
                 {"iss": self.public, "sub": other.public, "nats": claims | {"version": 2}}]
        text = ".".join(token_text(json.dumps(part).encode()) for part in parts)
        Path("claims").write_text(text)
        signature = openssl("pkeyutl", "-sign", "-rawin", "-inkey", self._file, "-in", "claims")
        return f"{text}.{token_text(signature)}"


def operator_settings(credentials_file: str) -> str:
    """Writes a user's credentials, and returns the settings of a server that accepts them."""
    operator, system, account, user = (NKey(role, f"nkey{i}") for i, role in enumerate("OAAU"))
    unlimited = dict.fromkeys(["subs", "data", "payload"], -1)
    storage = dict.fromkeys(["conn", "mem_storage", "disk_storage", "streams", "consumer"], -1)
    Path(credentials_file).write_text(
        f"-----BEGIN NATS USER JWT-----\n{account.vouch(user, type='user', **unlimited)}\n"
        f"------END NATS USER JWT------\n\n"
        f"-----BEGIN USER NKEY SEED-----\n{user.seed}\n------END USER NKEY SEED------\n")
    accounts = {system.public: operator.vouch(system, type="account", limits=unlimited),
                account.public: operator.vouch(account, type="account", limits=unlimited | storage)}
    return (f'operator: "{operator.vouch(operator, type="operator")}"\nsystem_account: {system.public}\n'
            f"resolver: MEMORY\nresolver_preload: {json.dumps(accounts)}")
