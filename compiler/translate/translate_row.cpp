// A table's row. What its columns take from outside it is gathered by HDs, once for each anchor, and the OU
// joins that with the row's own parts and its number.
//
//   concat(../@a, @b)     CO(@b) at each row, HD(../@a) at each parent, and concat(header 0, part 0) in the
//   OU
#include <algorithm>
#include <utility>

#include "compiler/resolve/typing.hpp"
#include "compiler/rewrite/header_path.hpp"
#include "compiler/translate/translator.hpp"

namespace xsift::compiler {

class Translator::RowSplitter {
 public:
  struct Found {
    HeaderPath path;
    Accumulation accumulation;
    Span span;
  };

  explicit RowSplitter(const Expr& row) : own(make_call(Function::row, Type::string, row.span)), joined(own) {
    for (const Expr& column : row.args) joined.args.push_back(split_column(column));
    refresh(own);
  }

  Expr own;
  Expr joined;
  std::vector<Found> headers;
  bool needs_join = false;

 private:
  using Fold = Accumulation::Fold;
  using Source = RowJoin::Source;

  // An operand's `free` has the headers that it depends on.
  static Expr operand(Source source, std::size_t number, const Expr& value) {
    Expr made = make_expr(Expr::Op::operand, value.type, {}, value.span);
    made.position = static_cast<std::uint32_t>(source);
    made.operand = static_cast<std::uint32_t>(number);
    if (source == Source::header) {
      made.uses = kUsesDocument;
      made.free = {made.operand};
    }
    return made;
  }

  static bool is_row_number(const Expr& value) {
    return value.op == Expr::Op::variable && value.operand == kRowNumberSlot;
  }

  static bool needs_outside(const Expr& value) {
    if (value.type == Type::nodes) return header_path(value).has_value();
    return is_row_number(value) || std::ranges::any_of(value.args, needs_outside);
  }

  // A column that cannot be split is a part as a whole.
  Expr split_column(const Expr& column) {
    const std::size_t parts = own.args.size();
    const std::size_t known = headers.size();
    if (needs_outside(column)) {
      if (std::optional<Expr> made = split(column, true, false)) {
        needs_join = true;
        return std::move(*made);
      }
    }
    own.args.resize(parts);
    headers.resize(known);
    own.args.push_back(column);
    return operand(Source::part, parts, column);
  }

  // Parts are computed for every row, so one that a condition guards must be unable to fail.
  std::optional<Expr> split(const Expr& value, bool is_column, bool is_guarded) {
    if (is_row_number(value)) return operand(Source::number, 0, value);
    if ((value.uses | kUsesBindings) == kUsesBindings && value.free.empty() && is_computable(value))
      return value;
    if (std::optional<Expr> header = as_header(value, is_column)) return header;
    if (!needs_outside(value) && value.type != Type::items && !may_be_absent(value) &&
        !(is_guarded && may_fail(value))) {
      own.args.push_back(value.type == Type::number ? make_call(Function::bits, Type::string, value) : value);
      return operand(Source::part, own.args.size() - 1, value);
    }
    const bool passes_items = value.op == Expr::Op::sequence || value.op == Expr::Op::if_;
    if (value.type == Type::nodes || (value.uses & kMakesNodes) != 0 ||
        (value.op >= Expr::Op::variable && !passes_items))
      return std::nullopt;
    const bool guards = value.op == Expr::Op::if_ || value.op == Expr::Op::and_ || value.op == Expr::Op::or_;
    Expr rebuilt = value;
    for (std::size_t i = 0; i < value.args.size(); ++i) {
      const bool has_nodes = value.args[i].type == Type::nodes;
      const char parameter = value.op == Expr::Op::call ? signature_of(value.function).parameter(i) : 'a';
      if (has_nodes &&
          (passes_items || std::string_view("IPVDUXLN").find(parameter) != std::string_view::npos))
        return std::nullopt;
      std::optional<Expr> arg = split(value.args[i], false, is_guarded || (guards && i > 0));
      if (!arg) return std::nullopt;
      if (has_nodes && parameter == 'A') arg->textual = true;
      rebuilt.args[i] = std::move(*arg);
    }
    refresh(rebuilt);
    return rebuilt;
  }

  static bool may_fail(const Expr& value) {
    const bool has_pattern = value.is_call(Function::matches) || value.is_call(Function::replace);
    return value.uses_bindings() || has_pattern || std::ranges::any_of(value.args, may_fail);
  }

  std::optional<Expr> as_header(const Expr& value, bool is_column) {
    auto gathered = accumulation_of(value);
    std::optional<HeaderPath> path = gathered ? header_path(*gathered->first) : std::nullopt;
    if (!gathered || !path) return std::nullopt;
    Accumulation& accumulation = gathered->second;
    const Fold fold = path->header.fold = accumulation.fold;
    if (!path->header.is_single) {
      // The nodes of several anchors are merged, so the AC must pass each of them on.
      const bool needs_one = fold == Fold::first || fold == Fold::exists;
      if (!needs_one && fold != Fold::list && fold != Fold::count) return std::nullopt;
      accumulation.fold = needs_one ? Fold::first : Fold::list;
      // A list that grows with each sibling is worth copying only if it is written out.
      if (fold == Fold::list && !is_column && path->header.anchor == Header::Anchor::preceding_sibling)
        return std::nullopt;
    }
    path->header.number = static_cast<std::uint32_t>(headers.size());
    headers.push_back({std::move(*path), std::move(accumulation), value.span});
    return operand(Source::header, headers.size() - 1, value);
  }
};

void Translator::yield_rows(Flow rows, const Expr& row, std::uint32_t query) {
  RowSplitter parts(row);
  if (!parts.needs_join) {
    yield(rows, row, query);
    return;
  }
  const Flow values = is_computable(parts.own) ? compute(rows, parts.own) : project(rows, parts.own);
  auto join = std::make_shared<const RowJoin>(
      RowJoin{std::move(parts.joined), static_cast<std::uint32_t>(parts.headers.size())});
  const Id output =
      graph_
          .add({.kind = TransducerKind::output, .detail = Output{query, true, kNoId, std::move(join)}},
               values.tape)
          .from;

  for (const RowSplitter::Found& found : parts.headers) {
    const Header& header = found.path.header;
    Shape anchors = CoveringPaths::kRootNode;
    if (header.anchor != Header::Anchor::root) {
      anchors = rows.shape;
      for (std::uint32_t level = 0; level < header.levels; ++level)
        anchors = shapes_.along(anchors, Axis::parent, of_kinds(kContainers));
      const Axis axis = header.anchor == Header::Anchor::parent     ? Axis::parent
                        : header.anchor == Header::Anchor::ancestor ? Axis::ancestor
                                                                    : Axis::preceding_sibling;
      anchors = shapes_.along(anchors, axis, found.path.test);
    }
    const std::string label = text_of(found.span);
    const Id owner =
        graph_
            .add({.kind = TransducerKind::header, .argument = label, .detail = header, .owner = output},
                 shapes_.tape_of(anchors))
            .from;
    std::uint32_t operands = 0;
    const auto gather = [&](const Expr& nodes, Accumulation accumulation) {
      accumulation.operand = operands++;
      graph_.add({.kind = TransducerKind::accumulator,
                  .argument = label,
                  .detail = std::move(accumulation),
                  .owner = owner},
                 follow({{owner, operands}, anchors, false}, nodes).tape);
    };
    gather(found.path.rest, found.accumulation);
    // An element's length is known at its end, and takes no memory.
    for (const auto& [element, is_start_tag] : found.path.limits) {
      gather(element, is_start_tag ? Accumulation{Accumulation::Fold::exists}
                                   : Accumulation{Accumulation::Fold::first, {Reading::Take::length}});
    }
  }
}

}  // namespace xsift::compiler
