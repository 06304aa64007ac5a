add_subdirectory(pubsub)
add_subdirectory(nats)
