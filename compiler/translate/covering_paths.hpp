// Shapes: forward paths from the root that cover all nodes at which some tape can be activated.
//
// A reverse step must give a variable to each earlier node that could be its target, and results wait on
// those variables. Shapes keep them few:
//
//   /a/b/c/..     the parents of /a/b/c are /a/b, so no other element is ever a candidate
//
// A shape gets transducers only when its tape is asked for.
#pragma once

#include <map>
#include <tuple>
#include <vector>

#include "compiler/translate/network_graph.hpp"

namespace xsift::compiler {

using Shape = std::uint32_t;

class CoveringPaths {
 public:
  static constexpr Shape kNothing = 0;
  static constexpr Shape kRootNode = 1;

  explicit CoveringPaths(NetworkGraph& graph);

  // Covers what a step reaches, and has only nodes that pass its test.
  Shape along(Shape from, Axis axis, const NodeTest& test);
  // Covers what a path reaches.
  Shape along(Shape from, const Expr& nodes);
  Shape either(Shape a, Shape b);
  // The nodes of `shape` that a tape of the main path is activated at.
  Shape within(Shape shape, Tape tape);

  // A test that all its nodes pass.
  [[nodiscard]] NodeTest test_of(Shape shape) const { return forms_[shape].test; }
  Tape tape_of(Shape shape);

 private:
  // The kind `input` is the root node, `join` is either of a and b, and `self` is a subset of a.
  struct Form {
    TransducerKind kind;
    NodeTest test;
    Shape a = kNothing;
    Shape b = kNothing;
    std::uint32_t height = 0;
    Tape tape;
    Shape parents = kNoId;
    Shape ancestors = kNoId;
  };

  Shape make(TransducerKind kind, const NodeTest& test, Shape a, Shape b = kNothing);
  Shape anywhere(const NodeTest& test);
  Shape narrowed(Shape shape, const NodeTest& test);
  Shape containers_in(Shape shape);
  Shape parents(Shape shape);
  Shape ancestors(Shape shape);
  Shape siblings(Shape shape, const NodeTest& test);

  NetworkGraph& graph_;
  std::vector<Form> forms_;
  std::map<std::tuple<Shape, Shape, TransducerKind, NodeTest>, Shape> made_;
  std::map<std::pair<Shape, NodeTest>, Shape> narrowed_;
  std::map<Tape, Shape> within_;
};

}  // namespace xsift::compiler
