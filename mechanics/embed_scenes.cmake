# cmake -DFOLDER=... -DOUTPUT=... -P embed_scenes.cmake: writes the definition of builtInFiles().
file(GLOB names RELATIVE "${FOLDER}" "${FOLDER}/*.yaml" "${FOLDER}/*.urdf")
set(entries "")
foreach(name ${names})
  file(READ "${FOLDER}/${name}" text)
  string(APPEND entries "      {\"${name}\", R\"embedded(${text})embedded\"},\n")
endforeach()
file(WRITE "${OUTPUT}" "#include \"mechanics/document/built_in_files.h\"

const std::vector<vinculum::BuiltInFile>& vinculum::builtInFiles() {
  static const std::vector<BuiltInFile> files{
${entries}  };
  return files;
}
")
