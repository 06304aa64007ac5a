// The NATS C client, loaded at the first connection. It brings OpenSSL with it, which would slow the start of
// every run.
#pragma once

#include <nats/nats.h>

#include <memory>

#include "base/shared_library.hpp"

namespace xsift::nats {

// clang-format off
#define XSIFT_LIBNATS_FUNCTIONS(EACH) \
  EACH(jsCtx_Destroy) EACH(jsConsumerConfig_Init) EACH(jsConsumerInfo_Destroy) EACH(jsOptions_Init) \
  EACH(jsStreamConfig_Init) EACH(jsStreamInfo_Destroy) EACH(js_AddConsumer) EACH(js_DeleteConsumer) \
  EACH(js_AddStream) EACH(js_GetLastMsg) EACH(js_GetStreamInfo) EACH(js_GetConsumerInfo) \
  EACH(natsConnection_Connect) EACH(natsConnection_Destroy) EACH(natsConnection_GetLastError) \
  EACH(natsConnection_GetMaxPayload) EACH(natsConnection_JetStream) \
  EACH(natsConnection_PublishMsg) EACH(natsConnection_SubscribeSync) \
  EACH(natsMsgHeader_Get) EACH(natsMsgHeader_Keys) EACH(natsMsgHeader_Set) \
  EACH(natsMsg_Create) EACH(natsMsg_Destroy) EACH(natsMsg_GetData) \
  EACH(natsMsg_GetDataLength) EACH(natsMsg_GetReply) EACH(natsMsg_GetSequence) EACH(natsMsg_GetSubject) \
  EACH(natsOptions_Create) EACH(natsOptions_Destroy) EACH(natsOptions_LoadCATrustedCertificates) \
  EACH(natsOptions_LoadCertificatesChain) EACH(natsOptions_SetAllowReconnect) \
  EACH(natsOptions_SetErrorHandler) EACH(natsOptions_SetExpectedHostname) EACH(natsOptions_SetNKeyFromSeed) \
  EACH(natsOptions_SetName) EACH(natsOptions_SetSecure) EACH(natsOptions_SetSendAsap) \
  EACH(natsOptions_SetToken) EACH(natsOptions_SetURL) EACH(natsOptions_SetUserCredentialsFromFiles) \
  EACH(natsOptions_SetUserInfo) EACH(natsOptions_SetWriteDeadline) EACH(natsStatus_GetText) \
  EACH(natsSubscription_Destroy) EACH(natsSubscription_QueuedMsgs) EACH(natsConnection_GetDiscoveredServers) \
  EACH(natsConnection_FlushTimeout) EACH(natsConnection_IsClosed) EACH(natsConnection_Subscribe) \
  EACH(natsOptions_UseGlobalMessageDelivery) EACH(natsSubscription_Drain) \
  EACH(natsSubscription_WaitForDrainCompletion) \
  EACH(natsSubscription_NextMsg) EACH(natsSubscription_SetPendingLimits) EACH(nats_GetLastError)
// clang-format on

// Each function, under its own name.
struct Libnats {
// NOLINTNEXTLINE(bugprone-macro-parentheses): the argument is the name being declared
#define XSIFT_DECLARE(name) decltype(&::name) name = nullptr;
  XSIFT_LIBNATS_FUNCTIONS(XSIFT_DECLARE)  // NOLINT(readability-identifier-naming)
#undef XSIFT_DECLARE
};

// Each throws Error if the library is not installed.
const SharedLibrary& libnats_file();
const Libnats& libnats();

// Owns one of the client's objects.
template <typename Object>
using Owned = std::unique_ptr<Object, void (*)(Object*)>;

}  // namespace xsift::nats
