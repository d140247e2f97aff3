#if GENERATOR
namespace Composable.Generators.Model;
#else
namespace Composable.Authoring;
#endif

/// <summary>The sections of the generated loop. The generator compiles this file too.</summary>
internal enum Phase
{
    /// <summary>Before the loop.</summary>
    Setup,

    /// <summary>Before a point is accepted.</summary>
    Assess,

    /// <summary>After it is accepted, before the run may end.</summary>
    Judge,

    /// <summary>Before an epoch's first step.</summary>
    Prepare,

    /// <summary>Each step.</summary>
    Step,

    /// <summary>After an epoch's last step.</summary>
    Close,

    /// <summary>Outside the loop, when an online run is saved or resumed.</summary>
    Persist,
}
