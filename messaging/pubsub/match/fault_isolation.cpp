#include "messaging/pubsub/match/fault_isolation.hpp"

#include "xsift/error.hpp"

namespace xsift::pubsub {

void Admitter::open(Intake& intake, std::uint64_t number, std::uint64_t room) const {
  intake.kept = std::make_unique<Document>(number, values_, room);
  intake.passing = std::make_unique<Document>(number, values_, max_buffer_, true);
}

std::exception_ptr Admitter::fault_of(const Intake& intake, std::string_view xml, std::size_t begin,
                                      std::size_t end) const {
  Intake trial;
  open(trial, 0, max_buffer_);
  const std::size_t windowed = begin < intake.windowed ? end - begin : 0;
  try {
    matcher_.match_apart(xml, std::span(intake.streams).subspan(begin, end - begin), windowed, *trial.kept,
                         *trial.passing);
  } catch (const LimitError&) {
    // A window takes a document whole or not at all.
    if (windowed != 0) throw;
    return std::current_exception();
  } catch (const Error&) {
    return std::current_exception();
  }
  return nullptr;
}

void Admitter::find_faults(Intake& intake, std::string_view xml, std::size_t begin, std::size_t end) const {
  const std::exception_ptr fault = begin == end ? nullptr : fault_of(intake, xml, begin, end);
  if (!fault) return;
  if (end - begin == 1) {
    intake.faults.emplace(intake.streams[begin].get(), fault);
    return;
  }
  find_faults(intake, xml, begin, (begin + end) / 2);
  find_faults(intake, xml, (begin + end) / 2, end);
}

void Admitter::admit(Intake& intake, std::string_view xml, std::uint64_t number, std::uint64_t room) const {
  open(intake, number, room);
  try {
    intake.tables = matcher_.match(xml, intake.streams, intake.windowed, *intake.kept, *intake.passing);
    return;
  } catch (const Error&) {
    open(intake, number, room);
  }
  // What fails with no streams at all is the document itself.
  if (const std::exception_ptr fault = fault_of(intake, xml, 0, 0)) std::rethrow_exception(fault);
  find_faults(intake, xml, 0, intake.windowed);
  find_faults(intake, xml, intake.windowed, intake.streams.size());

  std::vector<std::shared_ptr<Stream>> sound;
  std::size_t windowed = 0;
  for (std::size_t i = 0; i < intake.streams.size(); ++i) {
    if (intake.faults.contains(intake.streams[i].get())) continue;
    sound.push_back(intake.streams[i]);
    windowed += i < intake.windowed ? 1 : 0;
  }
  const std::vector<const Table*> tables =
      matcher_.match_apart(xml, sound, windowed, *intake.kept, *intake.passing);
  auto next = tables.begin();
  for (const auto& stream : intake.streams)
    intake.tables.push_back(intake.faults.contains(stream.get()) ? nullptr : *next++);
}

}  // namespace xsift::pubsub
