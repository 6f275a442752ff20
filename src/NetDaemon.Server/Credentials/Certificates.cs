using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace NetDaemon.Server.Credentials;

/// <summary>The daemon's certificate, and whom it trusts.</summary>
/// <param name="ClientAuthorities">Null where clients need no certificate.</param>
/// <param name="PeerAuthorities">For the other daemons of a cluster; null for the system's.</param>
internal sealed record Certificates(
    SslStreamCertificateContext Own,
    X509Certificate2Collection? ClientAuthorities,
    X509Certificate2Collection? PeerAuthorities)
{
    private const string ServerUse = "1.3.6.1.5.5.7.3.1";
    private const string ClientUse = "1.3.6.1.5.5.7.3.2";

    /// <summary>Each argument is the path of a PEM file.</summary>
    public static ReloadedFile<Certificates> Watch(
        string certificate, string key, string? clientCa, string? peerCa) => new(
        new[] { certificate, key, clientCa, peerCa }.OfType<string>(),
        (textOf, _) => new Certificates(
            OwnOf(certificate, key, textOf),
            clientCa is null ? null : AllIn(clientCa, textOf),
            (peerCa ?? clientCa) is { } peers ? AllIn(peers, textOf) : null));

    /// <summary>
    /// A client without a certificate gets through the handshake: it may ask for health, and be told what it lacks.
    /// </summary>
    public SslServerAuthenticationOptions ForHandshake() => new()
    {
        ServerCertificateContext = Own,
        ClientCertificateRequired = ClientAuthorities is not null,
        CertificateChainPolicy = ClientAuthorities is null ? null : PolicyOf(ClientAuthorities, ClientUse),
        RemoteCertificateValidationCallback =
            (_, certificate, _, errors) => certificate is null || errors == SslPolicyErrors.None,
    };

    public bool TrustsPeer(X509Certificate? certificate, X509Chain? sent, SslPolicyErrors errors)
    {
        if (PeerAuthorities is null || certificate is not X509Certificate2 leaf)
        {
            return errors == SslPolicyErrors.None;
        }

        using var chain = new X509Chain { ChainPolicy = PolicyOf(PeerAuthorities, ServerUse) };
        chain.ChainPolicy.ExtraStore.AddRange(sent?.ChainPolicy.ExtraStore ?? []);
        return (errors & ~SslPolicyErrors.RemoteCertificateChainErrors) == SslPolicyErrors.None && chain.Build(leaf);
    }

    private static X509ChainPolicy PolicyOf(X509Certificate2Collection authorities, string use)
    {
        var policy = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
            DisableCertificateDownloads = true,
            ApplicationPolicy = { new Oid(use) },
        };
        policy.CustomTrustStore.AddRange(authorities);
        return policy;
    }

    private static SslStreamCertificateContext OwnOf(string certificate, string key, Func<string, string> textOf)
    {
        var chain = AllIn(certificate, textOf);
        if (chain[0].NotAfter.ToUniversalTime() is var end && end < DateTime.UtcNow)
        {
            throw new AccessFileException($"The certificate in {certificate} expired at {end:u}.");
        }

        try
        {
            using var leaf = X509Certificate2.CreateFromPem(textOf(certificate), textOf(key));

            // Windows cannot serve with a key that came straight from PEM.
            var usable = X509CertificateLoader.LoadPkcs12(leaf.Export(X509ContentType.Pkcs12), null);
            return SslStreamCertificateContext.Create(usable, [.. chain.Skip(1)], offline: true);
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException)
        {
            throw new AccessFileException(
                $"{key} holds no unencrypted PEM key that fits the certificate in {certificate}.", error);
        }
    }

    private static X509Certificate2Collection AllIn(string path, Func<string, string> textOf)
    {
        try
        {
            X509Certificate2Collection all = [];
            all.ImportFromPem(textOf(path));
            return all.Count > 0 ? all : throw new AccessFileException($"{path} holds no PEM certificate.");
        }
        catch (CryptographicException error)
        {
            throw new AccessFileException($"{path} holds a damaged certificate.", error);
        }
    }
}
