using Grpc.Core;
using NetDaemon.Engine.Model;
using NetDaemon.Server.Credentials;

namespace NetDaemon.Server.Access;

/// <summary>
/// One open request of a known token. It remembers what the request was allowed, to judge that again when the tokens
/// change. The request's thread and the reloader's both use it.
/// </summary>
internal sealed class Pass(byte[] digest, Caller caller, CancellationToken aborted) : IDisposable
{
    private const int MostRemembered = 1024;

    private readonly CancellationTokenSource _lost = new();
    private readonly CancellationTokenSource _aborted = CancellationTokenSource.CreateLinkedTokenSource(aborted);
    private readonly HashSet<Need> _granted = [];
    private volatile Caller _caller = caller;
    private volatile RejectedException? _loss;
    private bool _disposed;

    public Caller Caller => _caller;

    /// <summary>Why the request may not go on, once that is so.</summary>
    public RejectedException? Loss => _loss;

    /// <summary>Cancelled at a <see cref="Loss"/>.</summary>
    public CancellationToken Lost => _lost.Token;

    /// <summary>Cancelled when the caller goes, and at a loss unless <see cref="AnswersWhatItAccepted"/>.</summary>
    public CancellationToken Aborted => _aborted.Token;

    /// <summary>A write must not be reported as refused when it was made.</summary>
    public bool AnswersWhatItAccepted { get; set; }

    /// <summary>Null on a daemon without tokens, and for a call that is open to anyone.</summary>
    public static Pass? Of(ServerCallContext call) => call.GetHttpContext().Features.Get<Pass>();

    /// <summary>Throws unless the caller meets the need.</summary>
    public void Require(Need need)
    {
        lock (_granted)
        {
            if (!need.IsMetBy(_caller))
            {
                throw need.Refusal(_caller);
            }

            // A token for all networks can name any number of them, at any length.
            var isTooMuch = _granted.Count > MostRemembered || need.Network.Length > MostRemembered;
            _granted.Add(isTooMuch && _caller.MayEverywhere(need.Right) ? Need.Everywhere(need.Right) : need);
        }
    }

    /// <summary>Takes over the token's new rights; true where that ends the request.</summary>
    public bool Review(TokenTable tokens)
    {
        lock (_granted)
        {
            if (_disposed || _loss is not null)
            {
                return false;
            }

            var now = tokens.Find(digest);
            (_loss, _caller) = (LossTo(now), now ?? _caller);
            if (_loss is not null)
            {
                // Not Cancel, which would run the request's continuations under this lock.
                _ = _lost.CancelAsync();
                _ = AnswersWhatItAccepted ? Task.CompletedTask : _aborted.CancelAsync();
            }

            return _loss is not null;
        }
    }

    public void Dispose()
    {
        lock (_granted)
        {
            _disposed = true;
            _lost.Dispose();
            _aborted.Dispose();
        }
    }

    private RejectedException? LossTo(Caller? now)
    {
        if (now is null)
        {
            return new RejectedException(StatusCode.Unauthenticated, "The token has been revoked.");
        }

        // A plain HTTP route states no needs, so it may rest on any right that the token had.
        var keeps = _granted.Count == 0 ? now.Covers(_caller) : _granted.All(need => need.IsMetBy(now));
        return keeps ? null : new RejectedException(StatusCode.PermissionDenied, "The token has lost its right.");
    }
}
