#include "messaging/pubsub/store/catalog.hpp"

#include <utility>

#include "compiler/subscription/table_query.hpp"

namespace xsift::pubsub {
namespace {

// Also tells whether the thing had to be made.
template <typename Thing>
bool hold_or_make(std::weak_ptr<Thing>& known, std::shared_ptr<Thing>& held) {
  held = known.lock();
  if (held) return false;
  known = held = std::make_shared<Thing>();
  return true;
}

template <typename Map>
auto alive_in(const Map& map) {
  std::vector<decltype(map.begin()->second.lock())> found;
  for (const auto& entry : map) {
    if (auto held = entry.second.lock()) found.push_back(std::move(held));
  }
  return found;
}

}  // namespace

bool SharedPath::is_path(std::span<const std::shared_ptr<Column>> wanted) const {
  return selects_nodes && ranges.size() == 1 && (wanted.empty() || wanted.back()->id == kOwnColumn);
}

compiler::ResolvedQuery SharedPath::rows(std::span<const std::shared_ptr<Column>> wanted) const {
  if (is_path(wanted)) return {ranges[0].items.expr, *ranges[0].items.query};
  std::vector<const JoinPlan::Piece*> pieces;
  for (const auto& column : wanted) pieces.push_back(&column->piece);
  return compiler::table_query(ranges, pieces);
}

std::shared_ptr<Stream> Catalog::stream(const JoinPlan::Side& side) {
  // A query for every document need not select nodes, so it shares no source with a `for`.
  std::string key = side.type.empty() && !side.is_structural ? "*" : "";
  for (const JoinPlan::Range& range : side.ranges)
    key.append(range.items.key).append(range.has_position ? "@" : "").append(range.allows_empty ? "?," : ",");
  key += side.owner;
  std::shared_ptr<Stream> stream;
  if (!hold_or_make(streams_[key + '\1' + side.type], stream)) return stream;
  if (hold_or_make(sources_[key], stream->source)) {
    *stream->source = {
        .ranges = side.ranges, .selects_nodes = side.selects_nodes, .is_structural = side.is_structural};
    ++revision_;
  }
  if (hold_or_make(types_[side.type], stream->type))
    *stream->type = {.name = side.type, .bit = std::uint64_t{1} << (types_made_++ % 64)};
  stream->type->streams.push_back(stream);
  return stream;
}

std::shared_ptr<Column> Catalog::column(Stream& stream, const JoinPlan::Piece& piece, Need need) {
  stream.need.add(need);
  auto& columns = stream.source->columns;
  for (const auto& known : columns) {
    auto column = known.lock();
    if (!column || column->piece.key != piece.key) continue;
    if (need.xml && !std::exchange(column->is_copied, true)) ++revision_;
    return column;
  }
  const bool is_own = piece.is_own();
  auto column = std::make_shared<Column>(Column{is_own ? kOwnColumn : ++numbers_, piece, need.xml});
  columns.insert(is_own ? columns.begin() : columns.end(), column);
  ++revision_;
  return column;
}

std::shared_ptr<Index> Catalog::index(const std::shared_ptr<Stream>& stream, const JoinPlan::Piece& column,
                                      bool is_numeric) {
  for (const auto& known : stream->indexes) {
    auto index = known.lock();
    if (index && index->is_numeric == is_numeric && index->column->piece.key == column.key) return index;
  }
  const std::uint64_t id = ++numbers_;
  auto index = std::make_shared<Index>(
      Index{id, stream, this->column(*stream, column, {.text = true}), is_numeric, id, stream->type.get()});
  stream->indexes.push_back(index);
  return index;
}

std::shared_ptr<const compiler::Expr> Catalog::expression(const JoinPlan::Residue& residue) {
  std::string key;
  for (const auto& operand : residue.operands) {
    const compiler::Expr& column = operand.column.expr;
    key += {static_cast<char>(column.type), static_cast<char>(column.item)};
  }
  auto& known = expressions_[key + compiler::key_of(residue.expr)];
  auto expression = known.lock();
  if (!expression) known = expression = std::make_shared<const compiler::Expr>(residue.expr);
  return expression;
}

std::shared_ptr<DocumentType> Catalog::find_type(std::string_view name) const {
  const auto found = types_.find(name);
  return found != types_.end() ? found->second.lock() : nullptr;
}

std::vector<std::shared_ptr<DocumentType>> Catalog::types() const { return alive_in(types_); }

std::vector<std::shared_ptr<SharedPath>> Catalog::sources() const { return alive_in(sources_); }

void Catalog::sweep() {
  const auto has_gone = [](const auto& thing) { return thing.expired(); };
  const auto entry_has_gone = [](const auto& entry) { return entry.second.expired(); };
  std::erase_if(types_, entry_has_gone);
  std::erase_if(streams_, entry_has_gone);
  std::erase_if(expressions_, entry_has_gone);
  revision_ += std::erase_if(sources_, entry_has_gone);
  for (const auto& type : types()) std::erase_if(type->streams, has_gone);
  for (const auto& stream : alive_in(streams_)) std::erase_if(stream->indexes, has_gone);
  for (const auto& source : sources()) revision_ += std::erase_if(source->columns, has_gone);
}

}  // namespace xsift::pubsub
