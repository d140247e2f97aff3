using System.Runtime.InteropServices;
using Composable.Emulated;
using Composable.Tests.Support;

// Runs tests where 'dotnet test' cannot, since there is a runtime but no SDK.
// Each argument is a folder of tests, a class or a method, as in Problems.ElementaryTests.
Console.WriteLine($"{RuntimeInformation.RuntimeIdentifier}, with vectors of {8 * System.Numerics.Vector<byte>.Count} bits");
var run = new TestRun(typeof(Repository).Assembly, typeof(TestRun).Assembly);
foreach (string name in args)
    run.Run(name);

return run.Summarize() ? 0 : 1;
