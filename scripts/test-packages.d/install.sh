# Sourced by scripts/test-packages: each way to install, into a folder of its own under $work.

# The examples of the three clients all print this, after a link has failed.
repaired="revision 2: mill uses radio"

# Every package has its readme and its licence, and none names the folder that it was built in.
inspect_packages() {
  local package folder
  command -v python3 >/dev/null || { skip "looking into the packages: there is no python3"; return; }
  for package in "$packages"/*; do
    folder=$(mktemp -d -p "$work")
    case $package in
      *.nupkg | *.whl) python3 -m zipfile --extract "$package" "$folder" ;;
      *) tar --extract --file "$package" --directory "$folder" ;;
    esac
    [ -n "$(find "$folder" -name LICENSE)" ] || fail "${package##*/} has no licence"
    [[ $package = *-linux-* ]] || grep -rqF "NetDaemon" "$folder" --include README.md --include METADATA ||
      fail "${package##*/} has no readme"
    ! grep -rlF -e "$root/src/" -e "$root/clients/" -e "$root/protos/" "$folder" || fail "these name $root"
    rm -rf "$folder"
  done
}

# Our packages come from one folder only, and those of others from the user's cache, where the build has put them. The
# cache is only read: what is restored goes under $work, so no stale Netd.* is used, and none is left behind.
write_nuget_config() {
  local cache
  cache=$(DOTNET_CLI_UI_LANGUAGE=en dotnet nuget locals global-packages --list | sed 's/^[^:]*: //')
  cat >"$2/nuget.config" <<XML
<configuration>
  <packageSources>
    <clear />
    <add key="ours" value="$(sed 's/&/\&amp;/g' <<<"$1")" />
    <add key="others" value="$(sed 's/&/\&amp;/g' <<<"$cache")" />
  </packageSources>
  <fallbackPackageFolders><clear /></fallbackPackageFolders>
  <packageSourceMapping>
    <clear />
    <packageSource key="ours"><package pattern="Netd" /><package pattern="Netd.*" /></packageSource>
    <packageSource key="others"><package pattern="*" /></packageSource>
  </packageSourceMapping>
</configuration>
XML
}

install_tool() {
  local feed=$1 folder=$work/$2
  mkdir "$folder"
  write_nuget_config "$feed" "$folder"
  NUGET_PACKAGES=$folder/cache quietly \
    dotnet tool install Netd --version "$version" --tool-path "$folder" --configfile "$folder/nuget.config"
}

try_dotnet_libraries() {
  mkdir app
  write_nuget_config "$packages" app
  cat >app/app.csproj <<XML
<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup>
    <OutputType>Exe</OutputType>
    <TargetFramework>net10.0</TargetFramework>
    <ImplicitUsings>enable</ImplicitUsings>
    <NuGetAudit>false</NuGetAudit>
  </PropertyGroup>
  <ItemGroup>
    <PackageReference Include="Netd.Algorithms" Version="$version" />
    <PackageReference Include="Netd.Client" Version="$version" />
  </ItemGroup>
</Project>
XML

  # One program of the client's example and the one in the algorithms' readme, with their usings first.
  cat "$root/clients/dotnet/Example/Program.cs" >app/text
  sed -n '/^```csharp/,/^```$/{/^```/!p}' "$root/packaging/readmes/Netd.Algorithms.md" >>app/text
  { grep '^using NetDaemon' app/text; grep -v '^using NetDaemon' app/text; } >app/Program.cs
  NUGET_PACKAGES=$work/app-cache quietly dotnet build app --output app/out -p:RunAnalyzers=false
  expect "$repaired" dotnet app/out/app.dll "$server"
  grep -qxF "cost 7, parents -1 0 1 0" "$log" || fail "Netd.Algorithms gave another tree"
}

# The dependencies are the system's, or those of $NETD_PYTHON, so that no index is needed.
try_python() {
  quietly "$python" -m pip install --no-index --no-deps --no-build-isolation --no-cache-dir --target "$2" "$1"
  cp "$root/clients/python/example.py" "$2"
  expect "$repaired" "$python" "$2/example.py" "$server"
}

try_npm() {
  mkdir "$2"
  echo '{"type": "module"}' >"$2/package.json"
  quietly env -C "$2" npm install --prefer-offline --no-audit --no-fund "$1"
  cp "$root/clients/typescript/example.js" "$2"
  expect "$repaired" node "$2/example.js" "$server"
}
