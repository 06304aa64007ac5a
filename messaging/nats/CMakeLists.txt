# Only the client's headers: libnats.cpp loads the library when it is needed.
find_path(XSIFT_NATS_INCLUDE_DIR nats/nats.h)
if(XSIFT_NATS_INCLUDE_DIR)
  set(found ON)
else()
  set(found OFF)
endif()
option(XSIFT_NATS "Build with NATS, which needs the headers of libnats" ${found})

if(NOT XSIFT_NATS)
  add_library(xsift_nats OBJECT absent.cpp)
elseif(found)
  add_library(xsift_nats OBJECT acknowledgement.cpp address.cpp connection.cpp consumer.cpp jetstream.cpp libnats.cpp
                                listener.cpp nkey.cpp session.cpp stream.cpp ../fragments/channel.cpp
                                ../pubsub/checkpoint.cpp ../pubsub/publisher.cpp ../pubsub/worker.cpp
                                ../pubsub/worker_outbox.cpp)
  target_include_directories(xsift_nats SYSTEM PRIVATE ${XSIFT_NATS_INCLUDE_DIR})
else()
  message(FATAL_ERROR "XSIFT_NATS needs nats/nats.h: install libnats-dev, or set XSIFT_NATS=OFF")
endif()
xsift_configure(xsift_nats)
# These implement a public header, so they are part of the one library that users link.
target_sources(xsift PRIVATE $<TARGET_OBJECTS:xsift_nats>)
