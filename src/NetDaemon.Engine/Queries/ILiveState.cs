using NetDaemon.Engine.Trees;

namespace NetDaemon.Engine.Queries;

/// <summary>The writer's own state, with what it keeps from one question to the next.</summary>
internal interface ILiveState : INetworkState
{
    LiveQueries Queries { get; }
}
