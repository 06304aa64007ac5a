// Subscriptions. A result is compared with its document's number before it.
#include "tests/soak/drivers.hpp"

namespace xsift::soak {
namespace {

constexpr std::uint64_t kWindow = 8;
// Each so many records, a subscription that was never seen replaces the one before.
constexpr std::uint64_t kRecordsPerChange = 100;
constexpr std::size_t kEveryId = 0;
constexpr std::size_t kPassing = 1;

Answer notified(const Record& r, const std::string& content) {
  return {std::to_string(r.document) + ' ' + content, r.e.end};
}

std::string passing_query(std::uint64_t id) {
  const std::string number = std::to_string(id);
  return "for $a in docType('e')/e[not(q" + number + ")], $b in docType('e')/e[@id = '" + number +
         "'] where $a/@id = $b/@id return $a/w";
}

}  // namespace

std::vector<Probe> subscription_probes(Shape /*shape*/) {
  return {
      {"/e/@id", [](const Record& r, Answers& out) { out.push_back(notified(r, r.id.xml)); }},
      {passing_query(1),
       [](const Record& r, Answers& out) {
         if (r.number % kRecordsPerChange == 1) out.push_back(notified(r, r.w.xml));
       }},
      {"//s[y]/x",
       [](const Record& r, Answers& out) {
         if (r.y) out.push_back(notified(r, r.x.xml));
       }},
      {"for $a in docType('e')/e, $b in docType('e')/e where $a/@ref = $b/@id return $b/t",
       [earlier = std::deque<std::string>()](const Record& r, Answers& out) mutable {
         earlier.push_front(r.t.xml);
         if (earlier.size() > kWindow) earlier.pop_back();
         if (r.ref_distance < earlier.size()) out.push_back(notified(r, earlier[r.ref_distance]));
       }},
  };
}

void drive_broker(Trial& trial) {
  std::string passing = std::to_string(kPassing);
  std::optional<Broker> broker;
  const auto receive = [&](const Notification& found) {
    const std::size_t probe = std::stoul(std::string(found.subscription));
    for (const Notification::Result& result : found.results)
      trial.receive(probe, std::to_string(found.document) + ' ' + std::string(result.content));
    if (probe != kEveryId) return;
    const std::uint64_t id = std::stoull(std::string(found.results.front().content));
    if (id % kRecordsPerChange != 0) return;
    broker->unsubscribe(passing);
    passing = std::to_string(kPassing) + '-' + std::to_string(id);
    broker->subscribe(passing, passing_query(id + 1));
  };
  broker.emplace(receive, Windows{.size = kWindow}, trial.options());
  const std::vector<std::string> queries = trial.queries();
  for (std::size_t i = 0; i < queries.size(); ++i) broker->subscribe(std::to_string(i), queries[i]);
  broker->publish(trial.input());
}

}  // namespace xsift::soak
