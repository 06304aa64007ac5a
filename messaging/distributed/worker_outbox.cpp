#include "messaging/distributed/worker_outbox.hpp"

#include <utility>

#include "messaging/distributed/subjects.hpp"
#include "xml/events/escape.hpp"
#include "xml/lexical/prolog.hpp"

namespace xsift::pubsub {
namespace {

constexpr std::size_t kBatchMessages = 512;
constexpr std::uint64_t kBatchBytes = std::uint64_t{4} << 20U;
constexpr const char* kViaHeader = "Xsift-Via";

std::string results_element(const Notification& notification) {
  std::string xml = "<results";
  xml::append_attribute(xml, "subscription", notification.subscription);
  xml::append_attribute(xml, "document", std::to_string(notification.document));
  xml += '>';
  for (const auto& [kind, content] : notification.results) {
    if (kind == Kind::root || kind == Kind::element || kind == Kind::comment || kind == Kind::instruction) {
      xml += content;
    } else {
      xml += "<value>";
      xml::append_escaped_text(xml, content);
      xml += "</value>";
    }
  }
  return std::string(xml::declaration_needed_by(xml)).append(xml).append("</results>");
}

}  // namespace

Outbox::Outbox(nats::Session& session, std::string group, std::string republish,
               std::function<void(std::string_view)> notice)
    : session_(session),
      group_(std::move(group)),
      republish_(std::move(republish)),
      notice_(std::move(notice)) {}

void Outbox::open(nats::JetStream& link) {
  largest_result_ = link.open(kResultStream).largest_message;
  if (!republish_.empty()) largest_document_ = link.open(kDocumentStream).largest_message;
}

void Outbox::add(const Notification& notification, const nats::Stored& cause) {
  // The time tells this document from one with the same number in a stream that has been replaced.
  const std::string id = group_ + ":" + std::string(notification.subscription) + ":" +
                         std::to_string(cause.sequence) + ":" + std::to_string(cause.time);
  const std::string name(notification.subscription);
  // The server may refuse one message of a batch and take the next, which must not overtake it.
  if (in_batch_.contains(name)) flush();
  add_result(notification, id);
  if (!republish_.empty()) add_document(notification, id + ":" + republish_, cause.message);
  if (!batch_.empty()) in_batch_.insert(name);
}

void Outbox::add_result(const Notification& notification, const std::string& id) {
  const std::string name(notification.subscription);
  nats::Message message{kResultPrefix + name, notification.json(), {{nats::kIdHeader, id}}};
  if (message.size() > largest_result_) {
    const std::string fault = report_size(notification, "notification", message.size(), largest_result_);
    message.data = R"({"subscription": ")" + name + R"(", "document": )" +
                   std::to_string(notification.document) + R"(, "error": ")" + fault + "\"}";
  }
  push(std::move(message));
}

void Outbox::add_document(const Notification& notification, const std::string& id,
                          const nats::Message& cause) {
  const auto header = cause.headers.find(kViaHeader);
  const std::string via = header == cause.headers.end() ? "" : header->second + ",";
  if (("," + via).find("," + republish_ + ",") != std::string::npos) return;
  nats::Message message{kDocumentPrefix + republish_,
                        results_element(notification),
                        {{nats::kIdHeader, id}, {kViaHeader, via + republish_}}};
  if (message.size() > largest_document_) {
    report_size(notification, "republished document", message.size(), largest_document_);
    return;
  }
  push(std::move(message));
}

std::string Outbox::report_size(const Notification& notification, const char* what, std::uint64_t size,
                                std::uint64_t limit) const {
  std::string fault = std::string("the ") + what + " takes " + std::to_string(size) +
                      " bytes, but the NATS server accepts " + std::to_string(limit);
  notice_("document " + std::to_string(notification.document) + ", subscription " +
          std::string(notification.subscription) + ": " + fault + "; raise its max_payload, or return less");
  return fault;
}

void Outbox::push(nats::Message message) {
  bytes_ += message.size();
  batch_.push_back(std::move(message));
  if (batch_.size() >= kBatchMessages || bytes_ >= kBatchBytes) flush();
}

void Outbox::flush() {
  if (batch_.empty()) return;
  session_.run([&](nats::JetStream& link) { link.store_all(batch_); });
  in_batch_.clear();
  bytes_ = 0;
}

}  // namespace xsift::pubsub
