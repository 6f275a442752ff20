using System.Net.Security;
using System.Security.Cryptography.X509Certificates;

namespace NetDaemon.Testing;

/// <summary>What a caller presents: a token, and the paths of PEM files.</summary>
internal sealed record Identity(string? Token = null, string? Ca = null, string? Certificate = null, string? Key = null)
{
    /// <summary>A plain client, which shares no code with the project's libraries.</summary>
    public HttpClient Http()
    {
        var tls = new SslClientAuthenticationOptions
        {
            ClientCertificates = Certificate is null ? null : [X509Certificate2.CreateFromPemFile(Certificate, Key)],
            CertificateChainPolicy = new()
            {
                TrustMode = X509ChainTrustMode.CustomRootTrust,
                RevocationMode = X509RevocationMode.NoCheck,
            },
        };
        if (Ca is not null)
        {
            tls.CertificateChainPolicy.CustomTrustStore.ImportFromPemFile(Ca);
        }

        var http = new HttpClient(new SocketsHttpHandler { SslOptions = tls, UseProxy = false })
        {
            Timeout = Netd.Patience,
        };
        http.DefaultRequestHeaders.Authorization = Token is null ? null : new("Bearer", Token);
        return http;
    }

    public DaemonClient Connect(Uri address) => new(address, Http());
}
