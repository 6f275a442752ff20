# Generates a Go client. From the root of the source: buf generate --template clients/buf.gen.yaml --output YOUR_MODULE
version: v2
inputs:
  - directory: protos
    paths: [protos/netd/v1]
# The protos name no Go package. Put your module's path in place of example.com/app.
managed:
  enabled: true
  override:
    - file_option: go_package_prefix
      value: example.com/app/gen
plugins:
  - local: protoc-gen-go
    out: gen
    opt: paths=source_relative
  - local: protoc-gen-go-grpc
    out: gen
    opt: paths=source_relative
