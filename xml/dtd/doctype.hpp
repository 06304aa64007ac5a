// The declarations in force for the current document, and what they make of a reference.
//
// A document's own internal subset comes first and lapses with it. Behind it stands the DTD file of the
// options, which is read once and shared, unless a document's entities could change what it says.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "xml/dtd/dtd.hpp"
#include "xml/events/options.hpp"
#include "xml/lexical/lexer.hpp"
#include "xml/lexical/name_table.hpp"
#include "xml/text/window.hpp"

namespace xsift::xml {

class Doctype {
 public:
  Doctype(Window& input, const TokenizerOptions& options) : input_(input), options_(options) {}

  // How the cause of a fault in the DTD file begins.
  static constexpr std::string_view kInFile = "in the DTD file";

  // doctype.cpp: the life of a document.

  void begin_document(bool standalone);
  // The version holds until the next XML declaration.
  void declare_version(std::string_view version);
  // Whether a reference may stand for a control character other than NUL, as in XML 1.1.
  [[nodiscard]] bool allows_controls() const { return allows_controls_; }
  // Reads a whole DOCTYPE, which is in the window.
  void read(std::string_view source);
  // The document's element starts at `at`.
  void begin_element(const char* at);
  // Whether begin_document() and begin_element() would change anything.
  [[nodiscard]] bool lapses() const { return declared_; }

  [[nodiscard]] bool affects_tags() const { return own_.affects_tags || (sharing_ && shared_->affects_tags); }
  // Null if the DTD can change no tag of this element.
  const ElementRules* rules_of(NameEntry& element) {
    if (element.rules_epoch != epoch_) look_up_rules(element);
    return element.rules;
  }

  [[nodiscard]] std::string id_declarations() const;

  // For TokenizerOptions::patch. The count grows with each fault in the input's own text; a reference to an
  // entity that is not read is repaired, but is no fault.
  [[nodiscard]] std::uint64_t faults() const {
    return options_.patch ? input_.repairs().total() + uncounted_faults_ - faultless_repairs_ : 0;
  }
  // Whether the token that was read since faults() gave `before` must give way to its recording. A malformed
  // DOCTYPE is left out, and so whatever depends on it must be written out.
  [[nodiscard]] bool needs_patch(std::uint64_t before) const { return left_out_ || faults() != before; }

  // doctype_entities.cpp: references.

  enum class Context : std::uint8_t { content, value, indirect_value };  // see Entity::indirect
  struct Meaning {
    Entity* entity = nullptr;  // an internal one, which is now open and must be closed
    std::string text;          // else the characters, if any
  };

  // What is expanded from now on is weighed against the input before `at`, which is in the window.
  void reach(const char* at) { reached_ = at; }
  // Counts expanded bytes against the limit.
  void charge(std::size_t size, const char* at);
  // Repairs are counted at `place`, in the window. Faults are at the reference.
  Meaning resolve(const Reference& reference, Context context, const char* place);
  // Appends the normalised value of an attribute. `place` is null if `source` is itself in the window.
  void expand_value(std::string& out, std::string_view source, Context context, const char* place);

  // chunk_boundary.cpp: an input that is read in chunks.

  [[nodiscard]] std::uint64_t epoch() const { return epoch_; }
  void forget_expansion() { expanded_ = 0; }
  // Whether what both have expanded is within the limit that holds at this offset.
  [[nodiscard]] bool may_follow(const Doctype& earlier, std::uint64_t offset) const;
  void inherit(const Doctype& earlier);

 private:
  friend class DtdReader;

  static constexpr std::uint64_t kExpansionFactor = 100;

  void read_file(const char* at);
  void look_up_rules(NameEntry& element);
  Meaning resolve_entity(const Reference& reference, Context context, const char* place);
  char32_t mend_character(const Reference& reference, const char* place);
  std::string keep_as_text(const Reference& reference, Repair kind, const char* place,
                           const Diagnostic& cause);
  void note_skipped(std::string_view reference);

  Window& input_;
  const TokenizerOptions& options_;

  Dtd own_;
  bool declared_ = false;  // the document has a DOCTYPE
  bool standalone_ = false;
  bool says_standalone_ = false;  // which has consequences only in strict mode
  bool left_out_ = false;
  bool allows_controls_ = false;
  bool partly_read_ = false;  // it has an external subset or a reference to a parameter entity
  std::uint64_t epoch_ = 1;   // changes with the rules

  std::optional<std::string> file_;  // the DTD file, once decoded
  std::optional<Dtd> shared_;
  bool sharing_ = false;
  bool file_needs_entities_ = true;       // as far as is known, its defaults may refer to general entities
  bool file_refers_to_controls_ = false;  // so that what it says depends on the version

  const char* reached_ = nullptr;
  std::uint64_t expanded_ = 0;
  std::uint64_t allowance_ = std::uint64_t{8} << 20U;
  std::uint64_t entity_lookups_ = 0;
  std::uint64_t control_references_ = 0;
  std::uint64_t uncounted_faults_ = 0;
  std::uint64_t faultless_repairs_ = 0;
  std::vector<std::string> skipped_;
};

// Trims spaces and joins runs of them, as for an attribute that is not CDATA.
void collapse_spaces(std::string& value);

}  // namespace xsift::xml
