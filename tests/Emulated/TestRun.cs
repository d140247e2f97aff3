using System.Diagnostics;
using System.Globalization;
using System.Reflection;
using Xunit.Sdk;

namespace Composable.Emulated;

/// <summary>Runs facts and theories, one at a time. xunit's own engine needs OpenSSL, which the emulated ARM64 lacks.</summary>
internal sealed class TestRun(params Assembly[] assemblies)
{
    private int _passed, _failed, _skipped;

    /// <summary>Runs the tests that have this name or lie within it. A name that has gone stale is a failure.</summary>
    public void Run(string name)
    {
        var clock = Stopwatch.StartNew();
        int before = _passed + _failed;
        foreach (var test in Find($"Composable.Tests.{name}."))
        {
            if (test.GetCustomAttribute<FactAttribute>()!.Skip is not null)
            {
                _skipped++;
                continue;
            }

            foreach (object?[] row in Rows(test))
                Run(test, row);
        }

        if (_passed + _failed == before)
            Fail(name, "No test of this name ran.");

        Console.WriteLine($"{clock.Elapsed.TotalSeconds,6:F1} s  {name}");
    }

    /// <summary>Prints the counts, and returns whether all went well.</summary>
    public bool Summarize()
    {
        Console.WriteLine($"{_passed} passed, {_failed} failed, {_skipped} skipped");
        return _passed > 0 && _failed == 0;
    }

    private static IEnumerable<object?[]> Rows(MethodInfo test) =>
        test.IsDefined(typeof(TheoryAttribute)) ? test.GetCustomAttributes<DataAttribute>().SelectMany(data => data.GetData(test)) : [[]];

    private IEnumerable<MethodInfo> Find(string scope) =>
        from assembly in assemblies
        from type in assembly.GetExportedTypes()
        from method in type.GetMethods(BindingFlags.Public | BindingFlags.Instance | BindingFlags.DeclaredOnly)
        where $"{type.FullName}.{method.Name}.".StartsWith(scope, StringComparison.Ordinal) && method.IsDefined(typeof(FactAttribute))
        select method;

    private void Run(MethodInfo test, object?[] row)
    {
        // A test may change the culture, since xunit puts it back.
        var culture = CultureInfo.CurrentCulture;
        try
        {
            object instance = Activator.CreateInstance(test.DeclaringType!)!;
            using var owner = instance as IDisposable;

            // Unlike the method itself, the type's binder fills optional and params parameters.
            var flags = BindingFlags.InvokeMethod | BindingFlags.OptionalParamBinding | BindingFlags.DoNotWrapExceptions;
            object? result = test.DeclaringType!.InvokeMember(test.Name, flags, binder: null, instance, row, CultureInfo.InvariantCulture);
            (result as Task)?.GetAwaiter().GetResult();
            _passed++;
        }
        catch (Exception failure)
        {
            Fail($"{test.DeclaringType!.Name}.{test.Name}({string.Join(", ", row)})", failure.ToString());
        }

        CultureInfo.CurrentCulture = culture;
    }

    private void Fail(string name, string reason)
    {
        _failed++;
        Console.WriteLine($"Failed {name}\n{reason}");
    }
}
