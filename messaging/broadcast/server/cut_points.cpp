#include "messaging/broadcast/server/cut_points.hpp"

#include <algorithm>
#include <utility>

#include "base/wording.hpp"
#include "engine/query_facts.hpp"
#include "xml/snippet_reader.hpp"
#include "xsift/xsift.hpp"

namespace xsift::fragments {
namespace {

// What a line has besides its body, with the longest name.
constexpr std::size_t kHeaderBytes = 1280;

std::size_t body_room(std::size_t longest, std::size_t wished) {
  constexpr std::size_t kLeastBody = 64;
  if (longest < kHeaderBytes + kLeastBody)
    throw Error("the transport takes messages of only " + std::to_string(longest) +
                " bytes; raise the server's max_payload");
  return std::min(longest - kHeaderBytes, wished);
}

}  // namespace

class CutPoints::Surveyor final : public xml::ContentHandler {
 public:
  Surveyor(CutPoints& layout, std::uint64_t& hash)
      : structure_(layout.structure_), facts_(layout.facts_), hash_(hash) {}

  void start_input(xml::Cursor& started) override {
    ContentHandler::start_input(started);
    started.want_everywhere(xml::kAnyElement);
    started.record();
  }

  void start_element(const xml::Name& name, std::uint32_t depth) override {
    const Sid parent = open_.back().first;
    const Sid sid = structure_.child(parent, name.qualified);
    facts_.resize(structure_.paths().size());
    Facts& facts = facts_[sid];
    ++facts.count;
    if (std::exchange(facts.last_parent, facts_[parent].count) == facts_[parent].count) facts.repeats = true;
    if (depth == 1) {
      cursor().record();
      add_to_hash(hash_, cursor().id_declarations());
    }
    open_.emplace_back(sid, cursor().offset());
    cursor().want_end(depth);
  }

  void end_element(std::uint32_t /*depth*/) override {
    facts_[open_.back().first].bytes += cursor().offset() - open_.back().second;
    open_.pop_back();
  }

  void text(std::string_view /*piece*/) override {}
  void markup(std::string_view bytes) override { add_to_hash(hash_, bytes); }
  void end_input() override { cursor().flush(); }

 private:
  TagStructure& structure_;
  std::vector<Facts>& facts_;
  std::uint64_t& hash_;
  std::vector<std::pair<Sid, std::uint64_t>> open_{{0, 0}};  // with the offset
};

CutPoints::CutPoints(std::vector<std::string> split, const Options& options, std::size_t longest)
    : split_(std::move(split)),
      options_(options),
      part_size_(body_room(longest, std::size_t{16} << 10U)),
      structure_(body_room(longest, std::size_t{128} << 10U)) {
  cut_at_split();
}

std::vector<std::string> CutPoints::cut_at_split() {
  std::vector<std::string> idle;
  facts_.resize(structure_.paths().size());
  for (std::size_t i = 0; i < split_.size(); ++i) {
    try {
      const std::vector<bool> selected = engine::selected_paths(split_[i], options_, structure_.paths());
      if (std::ranges::count(selected, true) == 0) idle.push_back(split_[i]);
      for (Sid sid = 0; sid < facts_.size(); ++sid) {
        if (!selected[sid]) continue;
        if (!structure_.is_anything(sid)) {
          facts_[sid].is_cut = true;
        } else if (!has_overflowed_[i] && options_.notice) {
          has_overflowed_[i] = true;
          give_notice(
              options_.notice,
              remedy::split(split_[i]) +
                  " makes no cuts at paths that the tag structure has no room for, as the document has "
                  "too many; those elements stay in their parents' fillers");
        }
      }
    } catch (const QueryError& error) {
      throw QueryError(error.cause(), error.position(), i);
    }
  }
  return idle;
}

// Each repeated element is a cut, down to those that fit in one message on average.
void CutPoints::cut_at_repeats() {
  std::vector<bool> fits(facts_.size());
  for (Sid sid = 1; sid < facts_.size(); ++sid) {
    Facts& facts = facts_[sid];
    const bool inside = fits[structure_.paths()[sid].parent];
    facts.is_cut = !inside && facts.repeats && !structure_.is_anything(sid);
    fits[sid] = inside || (facts.is_cut && facts.bytes / facts.count <= part_size_);
  }
}

CutPoints::Survey CutPoints::survey(engine::OnlyDocument& document) {
  std::uint64_t hash = 0;
  const std::uint64_t bytes = read_and_hash(document, std::make_unique<Surveyor>(*this, hash));
  is_surveyed_ = true;
  if (split_.empty()) cut_at_repeats();
  for (const std::string& path : cut_at_split()) {
    if (options_.notice) give_notice(options_.notice, remedy::split(path) + " matches no element");
  }
  for (std::size_t sid = facts_.size(); sid-- > 1;) {
    if (facts_[sid].is_cut || facts_[sid].has_cut_below)
      facts_[structure_.paths()[sid].parent].has_cut_below = true;
    add_to_hash(hash, facts_[sid].is_cut ? "1" : "0");
  }
  add_to_hash(hash, std::string(version()) + (joins_neighbours() ? "+" : " ") + std::to_string(part_size_) +
                        structure_text());
  return {.edition = hash, .bytes = bytes};
}

Sid CutPoints::child(Sid parent, std::string_view name) {
  const Sid sid = structure_.child(parent, name);
  if (sid == facts_.size()) cut_at_split();
  return sid;
}

}  // namespace xsift::fragments
