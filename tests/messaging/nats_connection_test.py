"""Reaching a real NATS server: URLs, credentials and TLS."""

import socket
from pathlib import Path

import pytest

from nats_credentials import NKey, certify, operator_settings
from nats_server import refusal, xsift


def test_an_unreachable_server_is_named_without_the_password(site):
    Path("subs").write_text("//v")
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        place = f"127.0.0.1:{unheard.getsockname()[1]}"
        for words in (["publish"], ["subscribe", "-f", "subs"]):
            messages = refusal(*words, "--nats", f"nats://me:sesame@{place}")
            assert f"cannot connect to NATS at {place}" in messages and "sesame" not in messages
        assert xsift("publish", "--nats", f"{place},{site.server.url}", given="<a/>") == (0, "", "")


@pytest.mark.parametrize("url", ["http://me:sesame@{}", "me:sesame%@{}", "me:sesame@{}x", "me:sesame@",
                                 "nats://me:sesame,x@{}", "{},x@{}"])
def test_a_bad_url_is_not_quoted(site, url):
    place = f"127.0.0.1:{site.server.port}"
    messages = refusal("publish", "--nats", url.format(place, place), given="<a/>")
    assert "the NATS URL" in messages and "sesame" not in messages


def test_a_server_without_jetstream_is_an_error(bare):
    assert "start it with -js" in refusal("publish", "--nats", bare.serve(jetstream=False).url, given="<a/>")


@pytest.mark.parametrize("settings, right, wrong, env", [
    ("user: me, password: 'se\"s,@me'", "me:se%22s%2C@me", "me:sesame",
     {"NATS_USER": "me", "NATS_PASSWORD": 'se"s,@me'}),
    ("token: opens", "opens", "sesame", {"NATS_TOKEN": "opens"})])
def test_credentials_come_from_the_url_or_the_environment(bare, settings, right, wrong, env):
    server = bare.serve(f"authorization {{ {settings} }}")
    place = f"127.0.0.1:{server.port}"
    worker = bare.worker("//v", url=f"nats://{right}@{place}")
    assert xsift("publish", "--nats", place, given="<a/>", env=env) == (0, "", "")
    for url in (place, f"{wrong}@{place}"):
        messages = refusal("publish", "--nats", url, given="<a/>")
        assert "check the credentials" in messages and "sesame" not in messages
    server.stop()
    worker.expect("trying again")
    assert right not in worker.log() and "@me" not in worker.log()


def test_an_nkey_signs_in(bare):
    user, stranger = NKey("U", "user"), NKey("U", "stranger")
    url = bare.serve(f"authorization {{ users: [{{ nkey: {user.public} }}] }}").url
    Path("seed").write_text(user.seed + "\n")
    assert xsift("publish", "--nats", url, given="<a/>", env={"NATS_NKEY": "seed"}) == (0, "", "")
    Path("seed").write_text(stranger.seed + "\n")
    assert "check the credentials" in refusal("publish", "--nats", url, env={"NATS_NKEY": "seed"})
    assert user.seed not in refusal("publish", "--nats", url, env={"NATS_NKEY": user.seed})


def test_a_credentials_file_signs_in(bare):
    url = bare.serve(operator_settings("user.creds")).url
    assert xsift("publish", "--nats", url, given="<a/>", env={"NATS_CREDS": "user.creds"}) == (0, "", "")
    assert "check the credentials" in refusal("publish", "--nats", url)


@pytest.mark.parametrize("subject, host, other", [
    ("DNS:localhost", "localhost", "127.0.0.1"), ("IP:127.0.0.1", "127.0.0.1", "localhost")])
def test_tls_checks_both_certificates(bare, subject, host, other):
    certify("server", subject)
    certify("client", "DNS:client")
    port = bare.serve("tls { cert_file: server.pem, key_file: server.key, ca_file: client.pem, verify: true,"
                      " timeout: 30 }").port
    url = f"tls://{host}:{port}"
    env = {"NATS_CA": "server.pem", "NATS_CERT": "client.pem", "NATS_KEY": "client.key"}
    bare.worker("//v", url=url, env=env)
    assert xsift("publish", "--nats", url, given="<a/>", env=env) == (0, "", "")
    for bad_url, bad_env in [(f"tls://{other}:{port}", env), (url, env | {"NATS_CA": "client.pem"}),
                             (url, env | {"NATS_CA": ""}), (url, {"NATS_CA": "server.pem"})]:
        assert "cannot connect" in refusal("publish", "--nats", bad_url, given="<a/>", env=bad_env)


def test_tls_is_not_given_up_for_a_server_without_it(site):
    assert "does not offer TLS" in refusal("publish", "--nats", f"tls://127.0.0.1:{site.server.port}")
