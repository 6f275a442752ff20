using System.Net.Security;
using Microsoft.AspNetCore.Http;

namespace NetDaemon.Server.Credentials;

internal sealed record AccessOptions
{
    /// <summary>Null where everyone may do everything.</summary>
    public ReloadedFile<TokenTable>? Tokens { get; init; }

    /// <summary>Null for clear text.</summary>
    public ReloadedFile<Certificates>? Tls { get; init; }

    /// <summary>A connection that is silent for this long gets a ping, and as long again to answer it.</summary>
    public TimeSpan KeepAlive { get; init; } = TimeSpan.FromSeconds(60);

    public string Scheme => Tls is null ? "http" : "https";

    /// <summary>
    /// The <see cref="SocketsHttpHandler.SslOptions"/> for calling another daemon of the cluster. Each new connection
    /// uses the certificates as they are then.
    /// </summary>
    public SslClientAuthenticationOptions PeerTls() => Tls is not { } tls ? new() : new()
    {
        LocalCertificateSelectionCallback = (_, _, _, _, _) => tls.Current.Own.TargetCertificate,
        RemoteCertificateValidationCallback =
            (_, certificate, chain, errors) => tls.Current.TrustsPeer(certificate, chain, errors),
    };

    public bool LacksCertificate(HttpContext context) =>
        Tls?.Current.ClientAuthorities is not null && context.Connection.ClientCertificate is null;

    /// <summary>Null for a missing certificate, and for a missing or unknown token.</summary>
    public Caller? Identify(HttpContext context) => LacksCertificate(context) ? null
        : Tokens is null ? Caller.Unrestricted
        : TokenTable.DigestOf(context.Request) is { } digest ? Tokens.Current.Find(digest)
        : null;
}
