"""Asks an RFC 3161 service for a time stamp, and checks one."""

import datetime
import hashlib
from dataclasses import dataclass
from typing import Any

import aiohttp
from asn1crypto import tsp
from pyhanko.sign.general import check_ess_certid, extract_certificate_info, extract_signer_info
from pyhanko.sign.timestamps.aiohttp_client import HTTPTimeStamper
from pyhanko.sign.timestamps.common_utils import TimestampRequestError
from pyhanko.sign.validation.generic_cms import validate_sig_integrity

from metrology.text import Text

TIMEOUT_SECONDS = 10
# The room that a seal keeps for its time stamp, which holds the authority's certificates.
MAX_BYTES = 16_000

SLOW = Text(
    "时间戳服务在 {seconds} 秒内没有应答。",
    "The time-stamp service did not answer within {seconds} s.",
)
UNREACHABLE = Text(
    "无法连接时间戳服务（{detail}）。", "The time-stamp service can't be reached ({detail})."
)
NOT_LISTENING = Text("连接被拒绝", "the connection was refused")
NOT_LET_IN = Text(
    "时间戳服务不接受该用户名或密码。",
    "The time-stamp service does not accept the user name or password.",
)
STATUS = Text(
    "时间戳服务返回了 HTTP {status}。", "The time-stamp service answered with HTTP {status}."
)
REFUSED = Text(
    "时间戳服务拒绝了请求（{detail}）。", "The time-stamp service refused the request ({detail})."
)
NO_STAMP = Text(
    "该地址的应答不是可用的 RFC 3161 时间戳（不支持 SM2 和 SM3）。",
    "The answer from this address is no usable RFC 3161 time stamp (SM2 and SM3 are not supported).",
)
FALSE_STAMP = Text(
    "时间戳的签名有误，或它不是针对本文件的。",
    "The time stamp's signature is wrong, or the stamp is not for this file.",
)
UNFIT_CERTIFICATE = Text(
    "时间戳服务的证书不在有效期内，或不能用于时间戳。",
    "The time-stamp service's certificate is out of date, or is not one for time stamps.",
)


class NoTimeStamp(Exception):
    """The service gave no sound time stamp, so the PDF must wait."""

    def __init__(self, reason: Text) -> None:
        # Give both languages, since a job stores its error without knowing who will read it.
        super().__init__(f"{reason.zh} {reason.en}")
        self.reason = reason


class TimedOut(NoTimeStamp):
    def __init__(self) -> None:
        super().__init__(SLOW.format(seconds=TIMEOUT_SECONDS))


def _names_signer(info: Any, signer: Any) -> bool:
    """Returns whether the stamp's signed attributes hold the digest of this certificate."""
    names = ("signing_certificate", "signing_certificate_v2")
    named = [each["values"][0] for each in info["signed_attrs"] if each["type"].native in names]
    return bool(named) and all(check_ess_certid(signer, each["certs"][0]) for each in named)


@dataclass(frozen=True)
class TimeStamp:
    at: datetime.datetime
    # The X.509 certificate that signed it.
    signer: Any

    @property
    def authority(self) -> str:
        return str(self.signer.subject.human_friendly)

    @classmethod
    def of(cls, token: Any, sha256: bytes) -> "TimeStamp":
        """Returns the token's time if it is intact and stamps this digest, or raises NoTimeStamp."""
        signed = token["content"]
        info, signer = extract_signer_info(signed), extract_certificate_info(signed).signer_cert
        stated = signed["encap_content_info"]["content"]
        algorithm = info["digest_algorithm"]["algorithm"].native
        digest = hashlib.new(algorithm, bytes(stated)).digest()
        imprint = stated.parsed["message_imprint"]["hashed_message"].native
        intact = all(validate_sig_integrity(info, signer, "tst_info", digest))
        if not (intact and imprint == sha256 and _names_signer(info, signer)):
            raise NoTimeStamp(FALSE_STAMP)
        at, usage = stated.parsed["gen_time"].native, signer.extended_key_usage_value
        in_date = signer.not_valid_before <= at <= signer.not_valid_after
        if not (in_date and usage and "time_stamping" in usage.native):
            raise NoTimeStamp(UNFIT_CERTIFICATE)
        return cls(at, signer)


def _refusal(error: TimestampRequestError) -> NoTimeStamp:
    match error.__cause__:
        case TimeoutError():
            return TimedOut()
        case aiohttp.ContentTypeError():
            return NoTimeStamp(NO_STAMP)
        case aiohttp.ClientResponseError(status=401 | 403):
            return NoTimeStamp(NOT_LET_IN)
        case aiohttp.ClientResponseError(status=status) if status:
            return NoTimeStamp(STATUS.format(status=status))
        case None:
            return NoTimeStamp(FALSE_STAMP)
        case aiohttp.ClientConnectorError(os_error=ConnectionRefusedError()):
            return NoTimeStamp(UNREACHABLE.format(detail=NOT_LISTENING))
        case cause:
            return NoTimeStamp(UNREACHABLE.format(detail=str(cause)[:200]))


class Stamper(HTTPTimeStamper):
    """Checks each stamp, since a PDF is sealed only once, and says why there is none."""

    def __init__(self, url: str, username: str, password: str) -> None:
        basic = {"Authorization": aiohttp.encode_basic_auth(username, password)}
        super().__init__(url, timeout=TIMEOUT_SECONDS, headers=basic if username else None)

    async def async_request_tsa_response(self, req: Any) -> Any:
        response = await super().async_request_tsa_response(req)
        # Read the status alone, since asn1crypto can't parse a refusal, which has no token.
        status = tsp.PKIStatusInfo.load(response.contents).native
        if status["status"] != "granted":
            said = [*(status["status_string"] or ()), *sorted(status["fail_info"] or ())]
            raise NoTimeStamp(REFUSED.format(detail=" ".join(said)[:200] or status["status"]))
        return response

    async def async_timestamp(self, message_digest: bytes, md_algorithm: str) -> Any:
        try:
            token = await super().async_timestamp(message_digest, md_algorithm)
            TimeStamp.of(token, message_digest)
        except NoTimeStamp:
            raise
        except TimestampRequestError as error:
            raise _refusal(error) from None
        except Exception as error:  # A malformed answer can fail anywhere in the parsers.
            raise NoTimeStamp(NO_STAMP) from error
        if len(token.dump()) > MAX_BYTES:
            raise NoTimeStamp(NO_STAMP)
        return token
