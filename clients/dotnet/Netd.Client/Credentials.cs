using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace NetDaemon.Client;

/// <summary>A client's token and certificates, checked and read once.</summary>
internal sealed class Credentials
{
    private readonly string? _authorization;
    private readonly X509Certificate2Collection? _authorities;
    private readonly SslStreamCertificateContext? _own;

    /// <exception cref="ArgumentException">With a message for users, which never holds the token.</exception>
    public Credentials(NetdClientOptions options, IEnumerable<Uri> addresses)
    {
        if (options.Token is { } token && (token.Length == 0 || token.ContainsAnyExceptInRange('!', '~')))
        {
            throw new ArgumentException("A token is one word of printable ASCII.");
        }

        if (options is { KeyFile: not null, CertificateFile: null })
        {
            throw new ArgumentException("A key needs its certificate.");
        }

        if ((options.CaFile ?? options.CertificateFile) is not null && addresses.Any(one => one.Scheme != "https"))
        {
            throw new ArgumentException("Certificates need https:// addresses.");
        }

        _authorization = options.Token is null ? null : $"Bearer {options.Token}";
        _authorities = options.CaFile is null ? null : AllIn(options.CaFile);
        _own = options.CertificateFile is { } file ? OwnOf(file, options.KeyFile ?? file) : null;
    }

    /// <summary>The handler, made to present these.</summary>
    public HttpMessageHandler Present(SocketsHttpHandler handler)
    {
        handler.SslOptions.ClientCertificateContext = _own;
        if (_authorities is not null)
        {
            handler.SslOptions.CertificateChainPolicy = new X509ChainPolicy
            {
                TrustMode = X509ChainTrustMode.CustomRootTrust,
                RevocationMode = X509RevocationMode.NoCheck,
            };
            handler.SslOptions.CertificateChainPolicy.CustomTrustStore.AddRange(_authorities);
        }

        return _authorization is null ? handler : new Authorizing(_authorization, handler);
    }

    private static X509Certificate2Collection AllIn(string file)
    {
        try
        {
            X509Certificate2Collection all = [];
            all.ImportFromPemFile(file);
            return all.Count > 0 ? all : throw new ArgumentException($"{file} holds no PEM certificate.");
        }
        catch (CryptographicException error)
        {
            throw new ArgumentException($"{file} holds a damaged certificate.", error);
        }
    }

    private static SslStreamCertificateContext OwnOf(string file, string keyFile)
    {
        var chain = AllIn(file);
        try
        {
            using var leaf = X509Certificate2.CreateFromPemFile(file, keyFile);

            // Windows cannot sign a handshake with a key that came straight from PEM.
            var usable = X509CertificateLoader.LoadPkcs12(leaf.Export(X509ContentType.Pkcs12), null);
            return SslStreamCertificateContext.Create(usable, [.. chain.Skip(1)], offline: true);
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException)
        {
            throw new ArgumentException(
                $"{keyFile} holds no unencrypted PEM key that fits the certificate in {file}.", error);
        }
    }

    private sealed class Authorizing(string authorization, HttpMessageHandler inner) : DelegatingHandler(inner)
    {
        protected override Task<HttpResponseMessage> SendAsync(
            HttpRequestMessage request, CancellationToken cancellationToken)
        {
            request.Headers.TryAddWithoutValidation("authorization", authorization);
            return base.SendAsync(request, cancellationToken);
        }
    }
}
