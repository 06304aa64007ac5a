#include "messaging/pubsub/match/matcher.hpp"

#include <boost/unordered/unordered_flat_set.hpp>
#include <map>
#include <utility>

#include "compiler/compile.hpp"
#include "engine/compiled/internals.hpp"
#include "xsift/evaluator.hpp"

namespace xsift::pubsub {
namespace {

// The documents have been read once already, and what remains is plain UTF-8.
Options for_plain_documents(Options options) {
  options.recover = options.salvage = false;
  options.encoding.clear();
  options.dtd.clear();
  options.member.clear();
  options.members.clear();
  options.backend = Backend::network;
  options.threads = 1;
  // Each document is a run of its own, and would make the same remark again.
  options.notice = [tell = std::move(options.notice),
                    told = std::make_shared<bool>()](std::string_view text) {
    if (tell && !std::exchange(*told, true)) tell(text);
  };
  return options;
}

struct SameNodes {
  std::size_t operator()(const Table* table) const { return boost::hash_value(table->nodes); }
  bool operator()(const Table* a, const Table* b) const { return a->nodes == b->nodes; }
};

void feed_document(Evaluator& evaluator, std::string_view xml) {
  // After this space, only the root has the offset 0, which is also that of values and constructed elements.
  evaluator.feed(" ");
  evaluator.feed(xml);
  evaluator.finish();
}

}  // namespace

// Reads the results of one query, as SharedPath::rows() lays them out.
class Matcher::Reader {
 public:
  Document* document = nullptr;  // null if nobody wants them

  Need need;

  Table* table = nullptr;

  void take(const Match& match, const Layout& layout) {
    if (table == nullptr) {
      table = &document->add_table();
      table->columns = layout.columns;
    }
    if (!layout.columns) {
      table->nodes.push_back(document->keep(match, need));
      ++table->rows;
      return;
    }
    document->charge(sizeof(std::uint32_t));
    if (items_left_ > 0) {
      table->nodes.push_back(
          document->keep(match, {.text = true, .xml = need.xml && layout.copied[column_ - 1]}));
      --items_left_;
      return;
    }
    const auto number = static_cast<std::uint32_t>(outline_of(match).number);
    if (in_row_ && column_ < layout.columns->size()) {
      ++column_;
      items_left_ = number;
      table->ends.push_back(static_cast<std::uint32_t>(table->nodes.size()) + number);
      return;
    }
    places_.resize(number + 1);
    ++places_.back();
    column_ = 0;
    in_row_ = places_.size() == layout.levels;
    if (!in_row_) return;
    ++table->rows;
    if (layout.levels > 1) table->places.insert(table->places.end(), places_.begin(), places_.end());
  }

 private:
  std::vector<std::uint32_t> places_;
  std::size_t column_ = 0;
  std::uint32_t items_left_ = 0;
  bool in_row_ = false;
};

Matcher::Matcher(const Catalog& catalog, const Options& options)
    : catalog_(catalog), options_(for_plain_documents(options)), structure_(options_) {}

void Matcher::train(std::string_view xml) {
  const std::size_t before = structure_.size();
  structure_.train(xml);
  if (structure_.size() != before) expanded_.reset();
}

void Matcher::check(const SharedPath& source) const {
  const auto columns = alive(source.columns);
  if (!source.is_structural || !source.is_path(columns)) static_cast<void>(query_of({source.rows(columns)}));
}

Query Matcher::query_of(std::vector<compiler::ResolvedQuery> queries) const {
  return engine::query_of(compiler::compile(std::move(queries), {.strict = options_.strict}), options_);
}

Matcher::Network Matcher::compile(bool expanded,
                                  const std::function<bool(const SharedPath&)>& is_wanted) const {
  const std::vector<std::shared_ptr<SharedPath>> sources = catalog_.sources();
  std::vector<compiler::ResolvedQuery> queries;
  std::vector<Layout> layouts;
  std::vector<std::vector<std::size_t>> unions;
  std::vector<std::size_t> union_of(sources.size());
  std::vector<std::size_t> expandable;
  std::vector<compiler::ResolvedQuery> paths;
  for (std::size_t number = 0; number < sources.size(); ++number) {
    SharedPath& source = *sources[number];
    source.query = number;
    if (!is_wanted(source)) continue;
    const auto columns = alive(source.columns);
    if (expanded && source.is_structural && source.is_path(columns)) {
      expandable.push_back(number);
      paths.push_back(source.rows(columns));
      continue;
    }
    union_of[number] = unions.size();
    unions.push_back({queries.size()});
    queries.push_back(source.rows(columns));
    Layout& layout = layouts.emplace_back(Layout{.levels = source.ranges.size()});
    if (source.is_path(columns)) continue;
    auto ids = std::make_shared<std::vector<ColumnId>>();
    for (const auto& column : columns) {
      ids->push_back(column->id);
      layout.copied.push_back(column->is_copied);
    }
    layout.columns = std::move(ids);
  }

  std::map<StructureIndex::Expansion, std::size_t> known_unions;
  std::map<std::size_t, std::size_t> known_paths;
  const auto expansions =
      paths.empty() ? std::vector<StructureIndex::Expansion>() : structure_.expand(std::move(paths));
  for (std::size_t i = 0; i < expansions.size(); ++i) {
    const auto [entry, is_new] = known_unions.try_emplace(expansions[i], unions.size());
    union_of[expandable[i]] = entry->second;
    if (!is_new) continue;
    std::vector<std::size_t>& members = unions.emplace_back();
    for (const std::size_t path : expansions[i]) {
      members.push_back(known_paths.try_emplace(path, queries.size()).first->second);
      if (members.back() == queries.size())
        queries.push_back(compiler::resolve_query(structure_.query_for(path), {}));
    }
  }
  // A network has at least one query. This one finds nothing.
  if (queries.empty()) queries.push_back(compiler::resolve_query("/..", {}));
  layouts.resize(queries.size());
  return {query_of(std::move(queries)), std::move(layouts), std::move(unions), std::move(union_of)};
}

void Matcher::find_uris(std::string_view xml, Document& document) {
  if (!uris_) {
    Options options = options_;
    options.syntax = Syntax::xpath;
    uris_ = Query::compile("for $a in //@*[contains(name(), ':')] return ($a, namespace-uri($a))", options);
  }
  std::uint64_t offset = 0;
  Evaluator evaluator(*uris_, [&](const Match& match) {
    if (match.kind() == Kind::attribute) {
      offset = match.offset();
    } else {
      document.set_uri(offset, match.text());
    }
  });
  feed_document(evaluator, xml);
}

std::vector<const Table*> Matcher::match(std::string_view xml,
                                         std::span<const std::shared_ptr<Stream>> streams,
                                         std::size_t windowed, Document& kept, Document& passing) {
  if (std::exchange(revision_, catalog_.revision()) != catalog_.revision()) {
    written_.reset();
    expanded_.reset();
  }
  const bool expanded = structure_.size() > 1 && structure_.covers(xml);
  std::optional<Network>& chosen = expanded ? expanded_ : written_;
  if (!chosen) chosen = compile(expanded, [](const SharedPath& /*source*/) { return true; });
  return run(*chosen, xml, streams, windowed, kept, passing);
}

std::vector<const Table*> Matcher::match_apart(std::string_view xml,
                                               std::span<const std::shared_ptr<Stream>> streams,
                                               std::size_t windowed, Document& kept, Document& passing) {
  boost::unordered_flat_set<const SharedPath*> wanted;
  for (const auto& stream : streams) wanted.insert(stream->source.get());
  const Network network = compile(false, [&](const SharedPath& source) { return wanted.contains(&source); });
  return run(network, xml, streams, windowed, kept, passing);
}

std::vector<const Table*> Matcher::run(const Network& network, std::string_view xml,
                                       std::span<const std::shared_ptr<Stream>> streams, std::size_t windowed,
                                       Document& kept, Document& passing) {
  std::vector<Reader> readers(network.layouts.size());
  const auto document_for = [&](std::size_t stream) { return stream < windowed ? &kept : &passing; };
  for (std::size_t i = 0; i < streams.size(); ++i) {
    for (const std::size_t query : network.unions[network.union_of[streams[i]->source->query]]) {
      if (readers[query].document == nullptr) readers[query].document = document_for(i);
      readers[query].need.add(streams[i]->need);
    }
  }
  Evaluator evaluator(network.query, [&](const Match& match) {
    Reader& reader = readers[match.query()];
    if (reader.document != nullptr) reader.take(match, network.layouts[match.query()]);
  });
  feed_document(evaluator, xml);
  if (kept.wants_uris()) find_uris(xml, kept);
  kept.end_matches();

  const auto unite = [&](const std::vector<std::size_t>& queries, Document& document) -> Table* {
    if (queries.size() == 1) return readers[queries[0]].table;
    std::vector<Node*> nodes;
    for (const std::size_t query : queries) {
      if (const Table* table = readers[query].table)
        nodes.insert(nodes.end(), table->nodes.begin(), table->nodes.end());
    }
    if (nodes.empty()) return nullptr;
    std::ranges::sort(nodes, {}, &Node::offset);
    document.charge(std::span(nodes).size_bytes());
    Table& table = document.add_table();
    table.rows = static_cast<std::uint32_t>(nodes.size());
    table.nodes = std::move(nodes);
    return &table;
  };
  // Paths that are written differently often select the same nodes.
  boost::unordered_flat_set<Table*, SameNodes, SameNodes> distinct;
  const auto shared = [&](Table* table) {
    return table == nullptr || table->columns ? table : *distinct.insert(table).first;
  };
  std::vector<std::optional<const Table*>> united(network.unions.size());
  std::vector<const Table*> tables;
  for (std::size_t i = 0; i < streams.size(); ++i) {
    const std::size_t number = network.union_of[streams[i]->source->query];
    if (!united[number]) united[number] = shared(unite(network.unions[number], *document_for(i)));
    const Table* table = *united[number];
    tables.push_back(table != nullptr && table->rows > 0 ? table : nullptr);
  }
  return tables;
}

}  // namespace xsift::pubsub
