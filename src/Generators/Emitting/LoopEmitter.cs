using Composable.Generators.Model;
using Composable.Generators.Planning;

namespace Composable.Generators.Emitting;

/// <summary>Writes the loop: the planned stages, phase by phase.</summary>
internal sealed class LoopEmitter(CodeWriter code, SolverPlan plan)
{
    /// <summary>Writes a whole run: its state, the loop and the result.</summary>
    public void EmitRun(string stateArguments, string result)
    {
        code.Line($"var run = new SolverRun<{plan.Recipe.Host.FreeName("T")}>(options ??= Options.Default);")
            .Line("ref var state = ref run.State;")
            .Line($"state = new({stateArguments});")
            .Line("try")
            .Open();
        EmitLoop();
        code.Gap().Line($"return {result};").Close().Line("finally").Open().Line("state.Dispose();").Close();
    }

    private void EmitLoop()
    {
        if (plan.Recipe.Task == SolverTasks.Minimize)
            code.Line("// If other processes share the objective, stop only when they do.").Line("state.Join(ref objective);");
        EmitPhase(Phase.Setup);
        code.Gap().Line("while (true)").Open();
        EmitPhase(Phase.Assess);
        code.Gap().Line("// Accept the point, unless it is not finite.").Line("if (!state.Accept())").Indented("break;");
        EmitPhase(Phase.Judge);
        code.Gap().Line("// Tell the observer, and check the budget.").Line("if (state.ShouldStop())").Indented("break;");
        EmitPhase(Phase.Prepare);
        if (plan.HasInnerLoop)
        {
            code.Gap().Line("while (state.TryBeginStep())").Open();
            EmitPhase(Phase.Step);
            code.Close();
        }
        else
        {
            code.Gap().Line("state.BeginStep();");
            EmitPhase(Phase.Step);
        }

        EmitPhase(Phase.Close);
        code.Close();
    }

    public void EmitPhase(Phase phase, Func<StageInfo, bool>? filter = null)
    {
        var stages = plan.Stages.Where(stage => stage.Info.Phase == phase && filter?.Invoke(stage.Info) != false).ToList();
        bool hasGated = stages.Exists(static stage => stage.Info.Flow == StageFlow.Gated);
        foreach (var stage in stages.Where(static stage => stage.Info.Flow != StageFlow.Gated))
        {
            Comment(stage);
            switch (stage.Info.Flow)
            {
                case StageFlow.Gate when plan.Recipe.Task != SolverTasks.Minimize && !hasGated:
                    code.Line($"if (!({string.Join(" | ", stage.Calls)}))").Indented("continue;");
                    break;
                case StageFlow.Gate:
                    code.Line($"if ({string.Join(" | ", stage.Calls)})").Open();
                    foreach (var gated in stages.Where(static stage => stage.Info.Flow == StageFlow.Gated))
                        Comment(gated).Lines(Statements(gated));

                    code.Close();
                    break;
                case StageFlow.Shortcut:
                    code.Line($"if ({string.Join(" || ", stage.Calls)})").Indented("continue;");
                    break;
                case StageFlow.Plain when stage.Info.When is { } condition:
                    code.Line($"if (state.{condition})").Open().Lines(Statements(stage)).Close();
                    break;
                default:
                    code.Lines(Statements(stage));
                    break;
            }
        }
    }

    private CodeWriter Comment(PlannedStage stage) => code.Gap().Line("// " + stage.Info.Comment);

    private static IEnumerable<string> Statements(PlannedStage stage) => stage.Calls.Select(static call => call + ";");
}
