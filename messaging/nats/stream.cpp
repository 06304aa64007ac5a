#include "messaging/nats/stream.hpp"

#include <string>

#include "xsift/error.hpp"

namespace xsift::nats {

void check_settings(const Stream& stream, const jsStreamConfig& settings) {
  const auto refuse = [&](const std::string& setting, const char* harm, const char* remedy) {
    throw Error(std::string("the NATS stream ") + stream.name + " has " + setting + ", so " + harm + "; " +
                remedy);
  };
  if (settings.NoAck) refuse("no_ack", "it never confirms that a message is stored", "turn that off");
  if (stream.use == Stream::Use::output) return;

  if (settings.Retention != js_LimitsPolicy) {
    refuse(settings.Retention == js_InterestPolicy ? "retention 'interest'" : "retention 'workqueue'",
           "it drops messages that a worker still needs", "create it with retention 'limits'");
  }
  if (stream.use == Stream::Use::log) return;

  if (settings.MaxAge > 0)
    refuse("max_age", "checkpoints expire, and a worker then skips its backlog", "set max_age to 0");
  if (settings.DiscardNewPerSubject)
    refuse("discard_new_per_subject", "a checkpoint cannot be replaced", "turn that off");
  // Without a limit for each subject the stream grows until it drops its oldest messages, which are in use.
  if (settings.MaxMsgsPerSubject <= 0 && (settings.MaxMsgs > 0 || settings.MaxBytes > 0)) {
    refuse(std::string(settings.MaxMsgs > 0 ? "max_msgs" : "max_bytes") + " without max_msgs_per_subject",
           "old checkpoints crowd out those in use", "set max_msgs_per_subject to 1");
  }
}

}  // namespace xsift::nats
