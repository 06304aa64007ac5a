#include "compiler/translate/network_graph.hpp"

#include <algorithm>
#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/topological_sort.hpp>
#include <deque>
#include <map>
#include <unordered_map>
#include <utility>

namespace xsift::compiler {
namespace {

using Dag = boost::adjacency_list<boost::vecS, boost::vecS, boost::directedS>;

std::vector<Id> topological_order(const std::deque<Transducer>& transducers) {
  Dag dag(transducers.size());
  for (Id id = 0; id < transducers.size(); ++id) {
    // The search lists last what it visits first, so this keeps the order of the query's text.
    const std::vector<Edge>& out = transducers[id].out;
    for (auto edge = out.rbegin(); edge != out.rend(); ++edge) {
      if (edge->role != Edge::Role::back) boost::add_edge(id, edge->to, dag);
    }
  }
  std::vector<Id> order;
  boost::topological_sort(dag, std::back_inserter(order));
  std::ranges::reverse(order);
  return order;
}

void renumber(Transducer& transducer, const std::vector<Id>& place) {
  for (Edge& edge : transducer.out) edge.to = place[edge.to];
  if (transducer.owner != kNoId) transducer.owner = place[transducer.owner];
  if (transducer.qualifier != kNoId) transducer.qualifier = place[transducer.qualifier];
  if (auto* counting = std::get_if<Counting>(&transducer.detail)) {
    for (Id& member : counting->members) member = place[member];
  }
}

}  // namespace

struct NetworkGraph::Parts {
  std::deque<Transducer> transducers;
  std::unordered_map<std::string, Tape> made;
};

std::string key_of(Tape tape) { return std::to_string(tape.from) + '.' + std::to_string(tape.number) + ';'; }

NetworkGraph::NetworkGraph() : parts_(std::make_unique<Parts>()) { parts_->transducers.emplace_back(); }

NetworkGraph::~NetworkGraph() = default;

Tape NetworkGraph::add(Transducer transducer, Tape from) {
  const Transducer& before = at(from.from);
  const bool opens_branch = before.kind == TransducerKind::split && from.number > 0;
  transducer.qualifier = opens_branch ? before.owner : before.qualifier;
  const auto id = static_cast<Id>(parts_->transducers.size());
  parts_->transducers.push_back(std::move(transducer));
  connect(from, id);
  return {id, 0};
}

void NetworkGraph::connect(Tape from, Id to, Edge::Role role) {
  at(from.from).out.push_back({to, from.number, role});
}

Transducer& NetworkGraph::at(Id id) { return parts_->transducers[id]; }

Tape NetworkGraph::step(TransducerKind kind, const NodeTest& test, Tape from) {
  Tape& made = parts_->made[static_cast<char>(kind) + key_of(from) + key_of(test)];
  if (!made.exists()) {
    made = add({.kind = kind,
                .argument = to_string(test) + (kind == TransducerKind::closure ? "+" : ""),
                .detail = test},
               from);
  }
  return made;
}

Tape NetworkGraph::join(std::vector<Tape> tapes) {
  std::sort(tapes.begin(), tapes.end());
  tapes.erase(std::unique(tapes.begin(), tapes.end()), tapes.end());
  if (tapes.size() == 1) return tapes[0];
  std::string key(1, static_cast<char>(TransducerKind::join));
  for (const Tape tape : tapes) key += key_of(tape);
  Tape& made = parts_->made[key];
  if (!made.exists()) {
    made = add({.kind = TransducerKind::join, .merges = true}, tapes[0]);
    for (std::size_t i = 1; i < tapes.size(); ++i) connect(tapes[i], made.from);
  }
  return made;
}

std::vector<Transducer> NetworkGraph::finish() {
  std::deque<Transducer>& transducers = parts_->transducers;
  for (Id id = 0, count = static_cast<Id>(transducers.size()); id < count; ++id) {
    if (transducers[id].out.size() < 2) continue;
    std::map<std::uint32_t, std::vector<Edge>> tapes;
    for (const Edge& edge : std::exchange(transducers[id].out, {})) tapes[edge.tape].push_back(edge);
    for (auto& [number, edges] : tapes) {
      if (edges.size() == 1) {
        transducers[id].out.push_back(edges[0]);
        continue;
      }
      for (Edge& edge : edges) edge.tape = 0;
      at(add({.kind = TransducerKind::split}, {id, number}).from).out = std::move(edges);
    }
  }

  const std::vector<Id> order = topological_order(transducers);
  std::vector<Id> place(order.size());
  for (Id i = 0; i < order.size(); ++i) place[order[i]] = i;
  std::vector<Transducer> sorted;
  sorted.reserve(order.size());
  for (const Id id : order) {
    renumber(transducers[id], place);
    sorted.push_back(std::move(transducers[id]));
  }
  return sorted;
}

}  // namespace xsift::compiler
