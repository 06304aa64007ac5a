// Cuts a document into fillers as it is read.
//
//   <a><b>1</b><b>2</b></a>   cut at b:    0 <a>\{2,1}\{2,2}</a>     1 <b>1</b>     2 <b>2</b>
//
// A filler that is still open goes out in parts, so ten million children need neither one long message nor
// the memory for it. Parts wait until a few have gathered, and then a hole goes out before its filler.
//
// Unless flush() is called, the parts depend on the markup and the layout alone, and not on where reads end.
// So all servers of an edition, and all its cycles, give the same bytes for an id and a part.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "messaging/broadcast/server/cut_points.hpp"
#include "xml/snippet_reader.hpp"

namespace xsift::fragments {

struct Part {
  Sid sid = 0;
  std::uint64_t id = 0;
  std::uint64_t number = 0;
  bool is_last = false;
  std::string body{};
};

class Cutter {
 public:
  using Sink = std::function<void(std::span<const Part>)>;

  Cutter(CutPoints& layout, Sink sink) : layout_(layout), sink_(std::move(sink)) {}

  // The handler must not outlive the cutter.
  std::unique_ptr<xml::Handler> handler();
  // Gives out all that has been read.
  void flush();
  // Ends the root node's filler, which tells the clients that the input had no fault.
  void finish();

 private:
  class Reader;

  struct Filler {
    Part part;
    std::uint32_t depth = 0;
    std::uint64_t bytes = 0;
  };

  // `prolog` goes before the element.
  void start_element(Sid sid, std::uint32_t depth, std::string_view prolog);
  void end_filler_element();
  void markup(std::string_view bytes);
  void end_pause();
  void close_filler();
  void write(std::string_view text);
  void end_part(Filler& filler, bool is_last);
  void flush_if_gathered();
  void send_waiting();

  CutPoints& layout_;
  Sink sink_;
  std::vector<Filler> open_ = std::vector<Filler>(1);
  std::size_t unchanged_ = 0;  // the open fillers below this have nothing new
  std::uint64_t last_id_ = 0;
  // The innermost filler's element has ended, and a neighbour may join it. Until that is known, the text
  // between them belongs to neither.
  bool is_paused_ = false;
  std::string between_;
  std::vector<Part> waiting_;
  std::size_t waiting_bytes_ = 0;
};

}  // namespace xsift::fragments
