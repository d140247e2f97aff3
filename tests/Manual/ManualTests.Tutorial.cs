namespace Composable.Tests.Manual;

public partial class ManualTests
{
    private const string Tutorial = "docs/tasks/extending.md";

    public static TheoryData<int> TutorialPrograms => [.. Enumerable.Range(0, Blocks(Tutorial).Length)];

    [Theory]
    [MemberData(nameof(TutorialPrograms))]
    public void Each_component_of_the_tutorial_converges_as_typed(int index)
    {
        var program = System.Reflection.Assembly.Load(Compile(Blocks(Tutorial)[index]).Emit());
        Assert.Equal(0, program.EntryPoint!.Invoke(null, [Array.Empty<string>()]));
    }

    [Fact]
    public void Every_contract_and_every_member_of_the_state_for_authors_is_in_the_reference()
    {
        string page = File.ReadAllText(Repository.PathOf("docs/reference/authoring.md"));
        var contracts = typeof(Stage).Assembly.GetExportedTypes().Where(type => type.IsDefined(typeof(ContractAttribute), inherit: false));
        var members = typeof(SolverState<>).GetMembers().Where(member => member.DeclaringType == typeof(SolverState<>)
            && member is not System.Reflection.MethodBase { IsSpecialName: true }
            && !member.IsDefined(typeof(System.ComponentModel.EditorBrowsableAttribute), inherit: false));
        Assert.All(members.Concat(contracts), member => Assert.Matches($@"`{member.Name.Split('`')[0]}\b", page));
    }
}
