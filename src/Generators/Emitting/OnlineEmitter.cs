using Composable.Generators.Model;
using Composable.Generators.Planning;
using Microsoft.CodeAnalysis.CSharp;

namespace Composable.Generators.Emitting;

/// <summary>Writes the class that takes one step for each batch that the caller supplies, from the same stages as the loop.</summary>
internal static class OnlineEmitter
{
    public static void Emit(CodeWriter code, SolverPlan plan)
    {
        string number = plan.Recipe.Host.FreeName("T");
        string constraint = RunEmitter.NumberConstraint(number);
        string span = $"global::System.ReadOnlySpan<{number}>";
        string declaration = SymbolDisplay.FormatLiteral(RecipeText.Declaration(plan.Recipe), quote: true);
        code.Gap()
            .Line("/// <summary>Begins a run that takes one step for each batch that it is given.</summary>")
            .Line($"{plan.Recipe.Access} static Online<{number}> StartOnline<{number}>({span} start, Options? options = null)")
            .Indented(constraint)
            .Indented($"=> new Online<{number}>(new(start, options ??= Options.Default), options);")
            .Gap()
            .Line("/// <summary>Goes on, to the same bits, from a state that was saved with the same declaration and options.</summary>")
            .Line($"{plan.Recipe.Access} static Online<{number}> ResumeOnline<{number}>"
                + "(global::System.IO.Stream saved, Options? options = null)")
            .Indented(constraint)
            .Indented($"=> new Online<{number}>(new(saved, Declaration, options ??= Options.Default), options);")
            .Gap()
            .Line("/// <summary>A run that is driven a batch at a time.</summary>")
            .Line($"{plan.Recipe.Access} sealed class Online<{number}> : global::Composable.OnlineSolver<{number}>")
            .Indented(constraint)
            .Open()
            .Line($"private SolverRun<{number}> _run;")
            .Gap()
            .Line($"internal Online(global::Composable.Authoring.SolverState<{number}> state, Options options)")
            .Indented($": base({declaration}) => _run = new(options) {{ State = state }};")
            .Gap()
            .Line("/// <inheritdoc/>")
            .Line($"protected override ref global::Composable.Authoring.SolverState<{number}> State => ref _run.State;");
        EmitStep(code, plan);
        code.Gap()
            .Line("/// <inheritdoc/>")
            .Line("protected override void Persist()")
            .Open()
            .Line("ref var run = ref _run;")
            .Line("ref var state = ref run.State;");
        new LoopEmitter(code, plan).EmitPhase(Phase.Persist);
        code.Close().Close();
    }

    private static void EmitStep(CodeWriter code, SolverPlan plan)
    {
        string objective = plan.Recipe.Host.FreeName("TObjective");
        var stages = new LoopEmitter(code, plan);
        code.Gap()
            .Line("/// <summary>Takes one step on the objective of a batch.</summary>")
            .Line("/// <returns><c>Running</c>, or why the step was not taken. The point is then the last good one.</returns>")
            .Line($"public global::Composable.SolverStatus Step<{objective}>({objective} objective)")
            .Indented(MinimizeEmitter.ObjectiveConstraint(plan))
            .Open()
            .Line("ref var run = ref _run;")
            .Line("ref var state = ref run.State;")
            .Line("using var threads = BeginBatch(objective, out bool isFirst);")
            .Line("if (isFirst)")
            .Open();
        stages.EmitPhase(Phase.Setup, static stage => stage.Online);
        stages.EmitPhase(Phase.Assess, static stage => stage is { Online: true, When: null });
        code.Gap().Line("if (!state.Accept())").Indented("return state.Status;");
        stages.EmitPhase(Phase.Prepare, static stage => stage.Online);
        code.Gap().Line("EndSetup();").Close().Gap().Line("state.BeginStep();");
        stages.EmitPhase(Phase.Step, static stage => stage.Online);
        code.Gap().Line("EndBatch();");
        stages.EmitPhase(Phase.Assess, static stage => stage is { Online: true, When: not null });
        code.Gap().Line("return state.Status;").Close();
    }
}
