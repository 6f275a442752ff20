using NetDaemon.Engine;

namespace NetDaemon.Server.Networks;

/// <summary>Hears what happens on the writers of a daemon's networks. It must return at once.</summary>
internal interface IWriteObserver
{
    /// <summary>This daemon has created a network, or has become its owner.</summary>
    void BeganWriting(NetworkHost host);

    /// <summary>A step has run, and its commit is not on disk yet. This is called on the writer.</summary>
    void Wrote(NetworkHost host, Outcome outcome);
}
