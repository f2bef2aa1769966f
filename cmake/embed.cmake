# cmake -DHEADER=<header> -DNAME=<function> -DINPUT=<file> -DOUTPUT=<source> -P embed.cmake
#
# Writes the source of a function, declared in that header, that returns the bytes of a file.
file(READ ${INPUT} bytes HEX)
string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${bytes}")
file(SIZE ${INPUT} size)
file(WRITE ${OUTPUT} "#include \"${HEADER}\"

std::string_view dealii_raycast::detail::${NAME}()
{
  return {\"${bytes}\", ${size}};
}
")
