namespace NetDaemon.Agent.Model;

/// <summary>The configuration or the device stands in the way. The message is a clause for the operator.</summary>
internal sealed class AgentException(string message) : Exception(message);
