# UNTESTED: no container engine has built or run this file. From the root of the checkout:
#   docker build --file packaging/Dockerfile --tag netd .
#   docker run -p 7411:7411 -p 7412:7412 -v netd:/var/lib/netd -v "$PWD/tokens:/tokens:ro" netd serve --tokens /tokens

FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY . .
RUN dotnet publish src/NetDaemon.Cli -c Release --use-current-runtime --no-self-contained --output /opt/netd

FROM mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /opt/netd /opt/netd
RUN install -d -o "$APP_UID" -m 0700 /var/lib/netd
USER $APP_UID

# These addresses are beyond loopback, so `serve` starts only with --tokens or --insecure.
ENV PATH=/opt/netd:$PATH NETD_DATA=/var/lib/netd NETD_LISTEN=0.0.0.0:7411 NETD_HTTP=0.0.0.0:7412
VOLUME /var/lib/netd
EXPOSE 7411 7412
ENTRYPOINT ["netd"]
CMD ["serve"]
