// bench_subscriptions xsift|pugixml STREAM SUBSCRIPTIONS COUNT SAMPLE WINDOW UNTIMED [SWITCH...]
//
// Runs the first COUNT subscriptions over a stream, and prints JSON: the times, and the number of results of
// each of the first SAMPLE. The first UNTIMED documents fill the windows. A SWITCH is `train`, or the name of
// an optimisation to turn off. Fields are separated by tabs:
//
//   a line of STREAM          TYPE  XML
//   a line of SUBSCRIPTIONS   RETURNED  CONSTANT  TYPE  PATH  TYPE  PATH...
//
// A subscription joins paths of different types on equal values, and returns the nodes of the one numbered
// RETURNED, from 0. A CONSTANT that is not empty is the text that the first must have.
#include <algorithm>
#include <charconv>
#include <chrono>
#include <deque>
#include <fstream>
#include <iostream>
#include <map>
#include <pugixml.hpp>
#include <sstream>
#include <stdexcept>
#include <string>
#include <unordered_set>
#include <vector>

#include "messaging/pubsub/broker_core.hpp"

namespace {

using Clock = std::chrono::steady_clock;
using Fields = std::vector<std::string>;

struct Job {
  std::vector<Fields> stream;
  std::string subscriptions;
  std::size_t count = 0;
  std::uint64_t window = 1;
  std::size_t untimed = 1;
  Fields switches;
};

struct Outcome {
  double registering = 0;
  double running = 0;
  std::uint64_t notifications = 0;  // of the timed documents
  std::vector<std::uint64_t> results;
};

double since(Clock::time_point start) { return std::chrono::duration<double>(Clock::now() - start).count(); }

template <typename Visit>
void for_each_line(const std::string& path, std::size_t most, Visit visit) {
  std::ifstream file(path);
  if (!file) throw std::runtime_error("cannot open " + path);
  std::string line;
  for (std::size_t i = 0; i < most && std::getline(file, line); ++i) {
    Fields fields;
    std::istringstream in(line);
    for (std::string field; std::getline(in, field, '\t');) fields.push_back(field);
    visit(i, fields);
  }
}

std::string flwr(const Fields& fields) {
  std::ostringstream out;
  const std::size_t paths = fields.size() / 2 - 1;
  for (std::size_t i = 0; i < paths; ++i)
    out << "for $v" << i << " in docType(\"" << fields[2 * i + 2] << "\")" << fields[2 * i + 3] << ' ';
  for (std::size_t i = 1; i < paths; ++i)
    out << (i == 1 ? "where" : " and") << " $v" << i - 1 << " = $v" << i;
  if (!fields.at(1).empty()) out << " and $v0/text() = \"" << fields[1] << '"';
  out << " return $v" << fields[0];
  return out.str();
}

void run_xsift(const Job& job, Outcome& outcome) {
  const auto given = [&](const char* name) { return std::ranges::count(job.switches, name) != 0; };
  const auto count = [&](const xsift::Notification& found) {
    std::size_t index = 0;
    std::from_chars(found.subscription.data(), found.subscription.data() + found.subscription.size(), index);
    if (index < outcome.results.size()) outcome.results[index] += found.results.size();
    if (found.document > job.untimed) ++outcome.notifications;
  };
  Clock::time_point start = Clock::now();
  xsift::pubsub::BrokerCore exchange(
      count, {job.window}, {},
      {!given("normalisation"), !given("join_tree"), !given("constraint_table"), !given("reordering"),
       !given("buffer_pool")});
  for (std::size_t i = 0; given("train") && i < job.stream.size(); ++i)
    exchange.train(xsift::Input::from_memory(job.stream[i].at(1)));
  for_each_line(job.subscriptions, job.count, [&](std::size_t i, const Fields& fields) {
    exchange.subscribe(std::to_string(i), flwr(fields));
  });
  for (std::size_t i = 0; i < job.stream.size(); ++i) {
    if (i == job.untimed) start = Clock::now();
    exchange.publish({job.stream[i].at(0), job.stream[i].at(1), i + 1, {}});
    if (i == 0) outcome.registering = since(start);  // the first document sets off the compiling
  }
  outcome.running = since(start);
}

// The peer: one subscription by itself. Its results are counted, and never written as XML.
class Alone {
 public:
  using Window = std::deque<const pugi::xml_document*>;

  Alone(const Fields& fields, std::map<std::string, Window>& windows)
      : returned_(std::stoul(fields.at(0))), constant_(fields.at(1)) {
    for (std::size_t i = 2; i + 1 < fields.size(); i += 2)
      paths_.push_back({&windows[fields[i]], pugi::xpath_query(fields[i + 1].c_str())});
  }

  // The results once a document has entered this window. Only that document counts in it.
  [[nodiscard]] std::size_t results(const Window& arrived) const {
    const auto is_empty = [](const Path& path) { return path.window->empty(); };
    const auto first =
        static_cast<std::size_t>(std::find_if(paths_.begin(), paths_.end(),
                                              [&](const Path& path) { return path.window == &arrived; }) -
                                 paths_.begin());
    if (first == paths_.size() || std::any_of(paths_.begin(), paths_.end(), is_empty)) return 0;
    std::unordered_set<std::string> common;
    Fields candidates;
    for (std::size_t turn = 0; turn < paths_.size(); ++turn) {
      const std::size_t index = turn == 0 ? first : turn <= first ? turn - 1 : turn;
      const Window& window = *paths_[index].window;
      std::unordered_set<std::string> kept;
      std::string value;
      for (std::size_t i = turn == 0 ? window.size() - 1 : 0; i < window.size(); ++i) {
        for (const pugi::xpath_node& found : paths_[index].query.evaluate_node_set(*window[i])) {
          if (index == 0 && !constant_.empty() && constant_ != found.node().child_value()) continue;
          string_value(found.node(), value);
          if (turn != 0 && !common.contains(value)) continue;
          kept.insert(value);
          if (index == returned_) candidates.push_back(value);
        }
      }
      if (kept.empty()) return 0;
      common = std::move(kept);
    }
    return std::ranges::count_if(candidates,
                                 [&](const std::string& value) { return common.contains(value); });
  }

 private:
  struct Path {
    const Window* window;
    pugi::xpath_query query;
  };

  static void string_value(pugi::xml_node top, std::string& value) {
    value.clear();
    for (pugi::xml_node node = top.first_child(); !node.empty();) {
      value += node.value();
      if (!node.first_child().empty()) {
        node = node.first_child();
        continue;
      }
      while (node != top && node.next_sibling().empty()) node = node.parent();
      if (node == top) return;
      node = node.next_sibling();
    }
  }

  std::size_t returned_;
  std::string constant_;
  std::vector<Path> paths_;
};

void run_pugixml(const Job& job, Outcome& outcome) {
  std::deque<pugi::xml_document> documents;
  for (const Fields& line : job.stream) {
    if (!documents.emplace_back().load_string(line.at(1).c_str(),
                                              pugi::parse_default | pugi::parse_ws_pcdata))
      throw std::runtime_error("pugixml cannot parse document " + std::to_string(documents.size()));
  }
  std::map<std::string, Alone::Window> windows;
  std::vector<Alone> subscriptions;
  Clock::time_point start = Clock::now();
  for_each_line(job.subscriptions, job.count,
                [&](std::size_t, const Fields& fields) { subscriptions.emplace_back(fields, windows); });
  outcome.registering = since(start);
  for (std::size_t i = 0; i < documents.size(); ++i) {
    if (i == job.untimed) start = Clock::now();
    Alone::Window& window = windows[job.stream[i][0]];
    window.push_back(&documents[i]);
    if (window.size() > job.window) window.pop_front();
    for (std::size_t index = 0; index < subscriptions.size(); ++index) {
      const std::size_t results = subscriptions[index].results(window);
      if (index < outcome.results.size()) outcome.results[index] += results;
      if (results != 0 && i >= job.untimed) ++outcome.notifications;
    }
  }
  outcome.running = since(start);
}

}  // namespace

int main(int argc, char** argv) try {
  const Fields words(argv + 1, argv + argc);
  if (words.size() < 7 || (words[0] != "xsift" && words[0] != "pugixml")) {
    std::cerr << "usage: bench_subscriptions xsift|pugixml STREAM SUBSCRIPTIONS COUNT SAMPLE WINDOW UNTIMED "
                 "[SWITCH...]\n";
    return 2;
  }
  Job job{{},
          words[2],
          std::stoul(words[3]),
          std::stoul(words[5]),
          std::stoul(words[6]),
          Fields(words.begin() + 7, words.end())};
  for_each_line(words[1], SIZE_MAX, [&](std::size_t, const Fields& fields) { job.stream.push_back(fields); });
  if (job.untimed == 0 || job.untimed >= job.stream.size())
    throw std::runtime_error("UNTIMED must be at least 1, and less than the number of documents");
  Outcome outcome;
  outcome.results.resize(std::stoul(words[4]));
  (words[0] == "xsift" ? run_xsift : run_pugixml)(job, outcome);
  const auto timed = static_cast<double>(job.stream.size() - job.untimed);
  std::cout << "{\"registering\": " << outcome.registering << ", \"seconds\": " << outcome.running / timed
            << ", \"notifications\": " << static_cast<double>(outcome.notifications) / timed
            << ", \"results\": [";
  for (std::size_t i = 0; i < outcome.results.size(); ++i)
    std::cout << (i == 0 ? "" : ", ") << outcome.results[i];
  std::cout << "]}\n";
} catch (const std::exception& error) {
  std::cerr << "bench_subscriptions: " << error.what() << '\n';
  return 2;
}
