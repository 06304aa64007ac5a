#include "output/xml/pretty_xml.hpp"

#include <limits>

namespace xsift::output {

// The results have passed the limits of their own run, and may refer to the control characters of XML 1.1.
PrettyXml::PrettyXml(OutputBuffer& out)
    : tokenizer_(*this, {.max_depth = std::numeric_limits<std::uint32_t>::max() - 1,
                         .max_buffer = std::numeric_limits<std::int64_t>::max()}) {
  tokenizer_.feed(xml::kVersion11Declaration);
  cursor().want_everywhere(Indenter::kWanted);
  splicer_.write_to(out);
  splicer_.read(std::string_view(xml::kVersion11Declaration).size(), {});
  indenter_.emplace("  ", splicer_, cursor());
  indenter_->spell_as(spelling_);
  indenter_->restart();
}

void PrettyXml::write(std::string_view markup) {
  splicer_.read(splicer_.end(), markup);
  tokenizer_.feed(markup);
  indenter_->write_decided();
}

}  // namespace xsift::output
