#include "viz/dot.hpp"

#include "viz/dot_label.hpp"

namespace xsift::viz {
namespace {

std::string node_name(std::size_t id) { return "t" + std::to_string(id + 1); }

}  // namespace

std::string to_dot(const compiler::Plan& plan) {
  using Role = compiler::Edge::Role;
  std::string dot = "digraph network {\n  rankdir=LR;\n  node [shape=box];\n";
  for (std::size_t id = 0; id < plan.transducers.size(); ++id) {
    dot += "  " + node_name(id) + " [label=" + dot_label(label_of(plan.transducers[id])) + "];\n";
  }
  for (std::size_t id = 0; id < plan.transducers.size(); ++id) {
    const compiler::Transducer& transducer = plan.transducers[id];
    for (const compiler::Edge& edge : transducer.out) {
      const bool dashed = edge.role == Role::determination || edge.role == Role::back;
      dot += "  " + node_name(id) + " -> " + node_name(edge.to) + (dashed ? " [style=dashed];\n" : ";\n");
    }
    if (transducer.out.empty() && transducer.owner != compiler::kNoId) {
      dot += "  " + node_name(id) + " -> " + node_name(transducer.owner) +
             " [style=dashed, constraint=false];\n";
    }
  }
  return dot + "}\n";
}

}  // namespace xsift::viz
