#if GENERATOR
namespace Composable.Generators.Model;
#else
namespace Composable.Authoring;
#endif

/// <summary>How a stage steers the stages after it. The generator compiles this file too.</summary>
internal enum StageFlow
{
    /// <summary>Its hooks return nothing.</summary>
    Plain,

    /// <summary>Its hooks return whether the gated stages run.</summary>
    Gate,

    /// <summary>Runs only when the gate before it opens.</summary>
    Gated,

    /// <summary>Its hooks return whether they took the whole step, so that the rest is skipped.</summary>
    Shortcut,
}
