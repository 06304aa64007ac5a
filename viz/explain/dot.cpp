#include "viz/explain/dot.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <span>
#include <utility>
#include <vector>

#include "viz/explain/dot_label.hpp"

namespace xsift::viz {
namespace {

using compiler::Id;
using compiler::kNoId;

// Without newrank, Graphviz lets a cluster slide to the left of the SP that feeds it.
constexpr std::string_view kDotPreamble = R"(digraph network {
  graph [rankdir=LR, newrank=true, nodesep=0.3, ranksep=0.3, pad=0.15, fontname="Helvetica", fontsize=12];
  node [fontname="Helvetica", fontsize=14, width=0.5, height=0.45, margin="0.1,0.04", style=filled];
  edge [fontname="Helvetica", fontsize=12, color="#444444", arrowsize=0.7];
)";

std::string node_name(Id id) { return "t" + std::to_string(id + 1); }

// Each family of kinds has a shape of its own, so a picture survives being printed in grey.
std::string_view node_look(compiler::TransducerKind kind) {
  using enum compiler::TransducerKind;
  switch (kind) {
    case input:
    case output: return R"(shape=box, style="filled,rounded", color="#2e7d32", fillcolor="#d9f0d9")";
    case child:
    case descendant:
    case closure:
    case following_sibling:
    case following:
    case self: return R"(shape=box, color="#1f5fa8", fillcolor="#dbe9fa")";
    case variable_creator:
    case variable_filter:
    case variable_determinant:
    case value_test:
    case position:
    case computation:
    case header:
    case index:
    case family: return R"(shape=hexagon, margin=0, color="#b85c00", fillcolor="#ffe3c2")";
    case split:
    case join:
    case intersection:
    case difference: return R"(shape=ellipse, margin=0.03, color="#555555", fillcolor="#e8e8e8")";
    case accumulator:
    case projection:
    case keeper: break;
  }
  return R"(shape=trapezium, margin=0, color="#6a3d9a", fillcolor="#e9dcf7")";
}

bool reports_to_owner(const compiler::Transducer& transducer) {
  return transducer.kind == compiler::TransducerKind::accumulator ||
         transducer.kind == compiler::TransducerKind::keeper;
}

// The queries whose results come out of this transducer.
std::span<const std::uint32_t> queries_answered(const compiler::Plan& plan, Id id) {
  const compiler::Transducer& transducer = plan.transducers[id];
  const auto* output = std::get_if<compiler::Output>(&transducer.detail);
  if (output == nullptr) return {};
  if (transducer.owner == kNoId) return {&output->query, 1};
  return std::get<compiler::Lookup>(plan.transducers[transducer.owner].detail).queries;
}

// Whether each transducer leads to the results of several queries. Two queries are enough to tell, so none
// is visited more than twice.
std::vector<bool> shared_transducers(const compiler::Plan& plan) {
  const std::size_t size = plan.transducers.size();
  std::vector<std::vector<Id>> feeders(size);
  std::vector<std::pair<Id, std::uint32_t>> pending;
  for (Id id = 0; id < size; ++id) {
    const compiler::Transducer& transducer = plan.transducers[id];
    for (const compiler::Edge& edge : transducer.out) feeders[edge.to].push_back(id);
    if (reports_to_owner(transducer)) feeders[transducer.owner].push_back(id);
    for (const std::uint32_t query : queries_answered(plan, id)) pending.emplace_back(id, query);
  }
  std::vector<std::uint32_t> first_served(size, kNoId);
  std::vector<bool> shared(size);
  while (!pending.empty()) {
    const auto [id, query] = pending.back();
    pending.pop_back();
    if (shared[id] || first_served[id] == query) continue;
    if (first_served[id] == kNoId) {
      first_served[id] = query;
    } else {
      shared[id] = true;
    }
    for (const Id feeder : feeders[id]) pending.emplace_back(feeder, query);
  }
  return shared;
}

// Cuts the network into paths, each to be drawn straight, and names them by their first transducers. A path
// stays in its branch, and at a fork it goes towards a result, or else the longest way.
std::vector<Id> straight_lines(const compiler::Plan& plan) {
  const auto size = static_cast<Id>(plan.transducers.size());
  std::vector<Id> next(size, kNoId);
  std::vector<std::size_t> reach(size);
  for (Id id = size; id-- > 0;) {
    const compiler::Transducer& transducer = plan.transducers[id];
    if (!queries_answered(plan, id).empty()) reach[id] = size;
    for (const compiler::Edge& edge : transducer.out) {
      if (edge.role == compiler::Edge::Role::activation &&
          plan.transducers[edge.to].qualifier == transducer.qualifier && reach[edge.to] >= reach[id]) {
        reach[id] = reach[edge.to] + 1;
        next[id] = edge.to;
      }
    }
  }
  std::vector<Id> line(size, kNoId);
  for (Id first = 0; first < size; ++first) {
    for (Id id = first; id != kNoId && line[id] == kNoId; id = next[id]) line[id] = first;
  }
  return line;
}

std::string constant_caption(const compiler::Constant& constant) {
  if (const auto* text = std::get_if<std::string>(&constant)) return "'" + *text + "'";
  std::array<char, 32> digits{};  // the longest double takes 24
  return {digits.data(),
          std::to_chars(digits.data(), digits.data() + digits.size(), std::get<double>(constant)).ptr};
}

class NetworkDrawing {
 public:
  explicit NetworkDrawing(const compiler::Plan& plan)
      : plan_(plan), shared_(shared_transducers(plan)), line_(straight_lines(plan)) {}

  std::string draw() && {
    add_nodes();
    for (Id id = 0; id < plan_.transducers.size(); ++id) {
      const compiler::Transducer& transducer = plan_.transducers[id];
      for (const compiler::Edge& edge : transducer.out) add_edge(id, edge.to, edge_look(id, edge));
      if (reports_to_owner(transducer)) add_owner_link(id, transducer.owner);
      if (plan_.queries.size() > 1) add_caption(id);
    }
    // The graph's label comes last, or each cluster would inherit it.
    if (std::ranges::find(shared_, true) != shared_.end()) {
      dot_ += "  label=\"A double outline marks a transducer that serves several queries.\";\n";
    }
    return std::move(dot_) + "}\n";
  }

 private:
  // Depth first through the qualifiers. kNoId on the stack closes a cluster.
  void add_nodes() {
    std::vector<Id> pending;
    std::vector<std::vector<Id>> branch(plan_.transducers.size());
    for (auto id = static_cast<Id>(plan_.transducers.size()); id-- > 0;) {
      const Id qualifier = plan_.transducers[id].qualifier;
      (qualifier == kNoId ? pending : branch[qualifier]).push_back(id);
    }
    // IN comes first. A fused qualifier is fused whole, so its box lies inside that of the group.
    add_node(pending.back());
    pending.pop_back();
    const auto fused =
        std::ranges::stable_partition(pending, [this](Id id) { return !plan_.fusion.has(id); });
    if (!fused.empty()) {
      pending.insert(fused.begin(), kNoId);
      dot_ += "  subgraph cluster_fused {\n";
      dot_ += R"(  graph [label="fused", style="rounded,dashed", color="#777777"];)";
      dot_ += '\n';
    }
    while (!pending.empty()) {
      const Id id = pending.back();
      pending.pop_back();
      if (id == kNoId) {
        dot_ += "  }\n";
        continue;
      }
      add_node(id);
      if (branch[id].empty()) continue;
      dot_ += "  subgraph cluster_" + node_name(id) +
              " {\n  graph [label=" + dot_label(plan_.transducers[id].argument) +
              R"(, style=rounded, color="#d9a066", bgcolor="#fffaf2"];)" + "\n";
      pending.push_back(kNoId);
      pending.insert(pending.end(), branch[id].begin(), branch[id].end());
    }
  }

  void add_node(Id id) {
    const compiler::Transducer& transducer = plan_.transducers[id];
    dot_ += "  " + node_name(id) + " [label=" + dot_label(label_of(transducer)) + ", ";
    dot_ += node_look(transducer.kind);
    dot_ += ", group=" + node_name(line_[id]) + (shared_[id] ? ", peripheries=2];\n" : "];\n");
  }

  void add_edge(Id from, Id to, const std::string& look) {
    dot_ += "  " + node_name(from) + " -> " + node_name(to) + (look.empty() ? "" : " [" + look + "]") + ";\n";
  }

  [[nodiscard]] std::string edge_look(Id from, const compiler::Edge& edge) const {
    const compiler::Transducer& sender = plan_.transducers[from];
    std::string caption;
    if (sender.kind == compiler::TransducerKind::index) {
      caption = constant_caption(std::get<compiler::Lookup>(sender.detail).constants[edge.tape]);
    }
    std::string look;
    switch (edge.role) {
      case compiler::Edge::Role::activation: break;
      case compiler::Edge::Role::determination: look = R"(style=dashed, color="#b85c00")"; break;
      case compiler::Edge::Role::back: look = "style=dashed, constraint=false"; break;
      case compiler::Edge::Role::side:
        look = "arrowhead=empty";
        caption += caption.empty() ? "side" : ", side";
        break;
    }
    if (caption.empty()) return look;
    return look + (look.empty() ? "label=" : ", label=") + dot_label(caption);
  }

  // A query's value stands to the right of its operands. An owner that sends for a value stands to the left,
  // and the link is laid out in that direction, which keeps it short.
  void add_owner_link(Id id, Id owner) {
    const std::string look = R"(style=dashed, color="#6a3d9a")";
    const auto* computation = std::get_if<compiler::Computation>(&plan_.transducers[owner].detail);
    if (plan_.transducers[id].kind == compiler::TransducerKind::keeper) {
      add_edge(id, owner, look + ", constraint=false");
    } else if (computation != nullptr && computation->query != kNoId) {
      add_edge(id, owner, look);
    } else {
      add_edge(owner, id, look + ", dir=back");
    }
  }

  // The query's text is a node of its own, so that the label stays the paper's and nothing overlaps it.
  void add_caption(Id id) {
    const std::span<const std::uint32_t> queries = queries_answered(plan_, id);
    if (queries.empty()) return;
    std::string caption = std::to_string(queries[0] + 1) + ": " + plan_.queries[queries[0]].text;
    if (queries.size() > 1) caption += ", and " + std::to_string(queries.size() - 1) + " like it";
    const std::string name = "query_" + node_name(id);
    dot_ += "  " + name + " [label=" + dot_label(caption) +
            ", shape=plaintext, style=solid, group=" + node_name(line_[id]) + "];\n";
    dot_ += "  " + node_name(id) + " -> " + name + " [style=dotted, arrowhead=none];\n";
  }

  const compiler::Plan& plan_;
  std::vector<bool> shared_;
  std::vector<Id> line_;
  std::string dot_{kDotPreamble};
};

}  // namespace

std::string to_dot(const compiler::Plan& plan) { return NetworkDrawing(plan).draw(); }

}  // namespace xsift::viz
