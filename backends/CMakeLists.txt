add_subdirectory(hlqt)
add_subdirectory(twig)
