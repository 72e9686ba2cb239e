using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace SvEir.Tests.Sweeps;

/// <summary>A private Slurm of one node, which listens on loopback only and ends with the test.</summary>
internal sealed class Cluster : IDisposable
{
    private readonly Scratch home = new();
    private readonly Stack<Process> daemons = [];

    public Cluster()
    {
        try
        {
            Start();
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>What points Slurm's commands at this cluster.</summary>
    public Dictionary<string, string> Variables => new() { ["SLURM_CONF"] = home.PathOf("slurm.conf") };

    public string Run(string program, params string[] arguments) => Tool.Run(home.Folder, program, arguments, Variables).Output;

    public void Dispose()
    {
        while (daemons.TryPop(out Process? daemon))
        {
            daemon.Kill(entireProcessTree: true);
            daemon.WaitForExit();
            daemon.Dispose();
        }
        home.Dispose();
    }

    private static int[] FreePorts()
    {
        using TcpListener first = new(IPAddress.Loopback, 0), second = new(IPAddress.Loopback, 0);
        first.Start();
        second.Start();
        return [((IPEndPoint)first.LocalEndpoint).Port, ((IPEndPoint)second.LocalEndpoint).Port];
    }

    private void Start()
    {
        Array.ForEach(["mungekey", "munged", "slurmctld", "slurmd", "sbatch"], program => Needs.Program(program));
        Needs.That(OperatingSystem.IsLinux() && Environment.IsPrivilegedProcess, "needs root on Linux, to start Slurm's daemons");

        // Slurm can bind only to every address, or to the one that the host's name has.
        string host = Dns.GetHostName();
        string[] addresses =
            [.. Run("getent", "ahostsv4", host).Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split(' ')[0])];
        Needs.That(addresses.Length > 0 && addresses.All(address => IPAddress.IsLoopback(IPAddress.Parse(address))),
            "needs a host name that resolves to loopback alone, so that Slurm listens nowhere else");

        (string node, int[] ports) = (host.Split('.')[0], FreePorts());
        home.Write("slurm.conf", $"""
            ClusterName=sveir
            SlurmctldHost={node}({addresses[0]})
            NodeName={node} NodeAddr={addresses[0]} CPUs={Environment.ProcessorCount}
            CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
            SlurmctldPort={ports[0]}
            SlurmdPort={ports[1]}
            PartitionName=usual Nodes=ALL Default=YES State=UP
            PartitionName=chosen Nodes=ALL State=UP
            SelectType=select/cons_tres
            SelectTypeParameters=CR_CPU
            SchedulerParameters=batch_sched_delay=0,sched_interval=1
            SlurmdParameters=config_overrides
            ProctrackType=proctrack/linuxproc
            TaskPlugin=task/none
            MailProg=/bin/true
            SlurmUser=root
            AuthInfo=socket={home.PathOf("munge.socket")}
            StateSaveLocation={Directory.CreateDirectory(home.PathOf("state"))}
            SlurmdSpoolDir={Directory.CreateDirectory(home.PathOf("spool"))}
            SlurmctldPidFile={home.PathOf("controller.pid")}
            SlurmdPidFile={home.PathOf("node.pid")}

            """);

        // Munge wants its socket in a folder that everyone can enter.
        Run("chmod", "755", home.Folder);
        Run("mungekey", "--create", $"--keyfile={home.PathOf("munge.key")}");
        string munge = home.PathOf("munge");
        Launch("munged", ["--foreground", $"--key-file={munge}.key", $"--socket={munge}.socket", $"--pid-file={munge}.pid",
            $"--seed-file={munge}.seed"]);
        WaitUntil(() => File.Exists(home.PathOf("munge.socket")), "munge did not start");
        Launch("slurmctld", ["-D"]);
        Launch("slurmd", ["-D"]);
        WaitUntil(() => Run("sinfo", "--noheader", "--format=%t").Trim() == "idle", "the node did not come up");
    }

    private void Launch(string program, string[] arguments)
    {
        daemons.Push(Tool.Start(home.Folder, program, arguments, Variables));
        daemons.Peek().BeginOutputReadLine();
        daemons.Peek().BeginErrorReadLine();
    }

    public static void WaitUntil(Func<bool> condition, string failure)
    {
        for (var clock = Stopwatch.StartNew(); !condition(); Thread.Sleep(200))
        {
            Assert.True(clock.Elapsed < TimeSpan.FromMinutes(5), failure);
        }
    }
}
