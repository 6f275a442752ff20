using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Grpc.Core;

namespace NetDaemon.Client;

/// <summary>A client's token and certificates, checked at once.</summary>
internal sealed class Credentials
{
    private readonly string? _tokenFile;
    private readonly X509Certificate2Collection? _authorities;
    private readonly SslStreamCertificateContext? _own;
    private volatile string? _token;

    /// <exception cref="ArgumentException">With a message for users, which never holds the token.</exception>
    public Credentials(NetdClientOptions options, IEnumerable<Uri> addresses)
    {
        if (options.Token is { } token && !IsToken(token))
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

        (_token, _tokenFile) = (options.Token, options.TokenFile);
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

        return _token is null ? handler : new Authorizing(this, handler);
    }

    private static bool IsToken(string text) => text.Length > 0 && !text.ContainsAnyExceptInRange('!', '~');

    /// <summary>A file that is being replaced may be missing or empty, and then the last token stays.</summary>
    private (string Token, string? Trouble) CurrentToken()
    {
        try
        {
            return _tokenFile is null ? (_token!, null)
                : File.ReadAllText(_tokenFile).Trim() is var token && IsToken(token) ? (_token = token, null)
                : (_token!, $"{_tokenFile} holds no token.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return (_token!, error.Message);
        }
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

    private sealed class Authorizing(Credentials credentials, HttpMessageHandler inner) : DelegatingHandler(inner)
    {
        private const string Message = "grpc-message";

        protected override async Task<HttpResponseMessage> SendAsync(
            HttpRequestMessage request, CancellationToken cancellationToken)
        {
            var (token, trouble) = credentials.CurrentToken();
            request.Headers.TryAddWithoutValidation("authorization", $"Bearer {token}");
            var response = await base.SendAsync(request, cancellationToken).ConfigureAwait(false);

            // A refusal of the old token has to name its true cause, which only this side knows.
            if (trouble is not null && response.Headers.TryGetValues("grpc-status", out var codes)
                && codes.Contains($"{(int)StatusCode.Unauthenticated}")
                && response.Headers.TryGetValues(Message, out var said))
            {
                var both = said.First() + Uri.EscapeDataString($" An earlier token was sent: {trouble}");
                response.Headers.Remove(Message);
                response.Headers.TryAddWithoutValidation(Message, both);
            }

            return response;
        }
    }
}
