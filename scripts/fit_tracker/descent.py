"""Gradient descent, for both networks. A batch is always split in two, so the result does not depend on the cores."""

import time

import jax
import numpy as np
import optax
from jax.sharding import NamedSharding, PartitionSpec

HALVES = 2
jax.config.update("jax_platforms", "cpu")
jax.config.update("jax_num_cpu_devices", HALVES)


def dense(rng, inputs, outputs, scale=1.0):
    """A layer's first weights and biases."""
    return rng.normal(0, scale / np.sqrt(inputs), (inputs, outputs)).astype(np.float32), np.zeros(outputs, np.float32)


def standardised(layer, mean, scale):
    """The layer that does to plain inputs what `layer` does to inputs of mean 0 and scale 1."""
    weights, biases = layer
    return weights / scale[:, None], biases - (mean / scale) @ weights


def descend(name, layers, loss, next_batch, steps, rate):
    """Returns the fitted layers. `next_batch` is given those so far, and `loss` those and half a batch."""
    schedule = optax.join_schedules(
        [optax.linear_schedule(0.1 * rate, rate, steps // 50), optax.linear_schedule(rate, 0.005 * rate, steps)],
        [steps // 50],
    )
    optimiser = optax.contrib.muon(schedule, weight_decay=0.03, consistent_rms=0.2, adam_b2=0.99)
    mesh = jax.sharding.Mesh(np.array(jax.devices()), ("half",))
    whole, halved = PartitionSpec(), PartitionSpec("half")
    mean_loss = jax.shard_map(
        lambda layers, batch: jax.lax.pmean(loss(layers, *batch), "half"),
        mesh=mesh,
        in_specs=(whole, halved),
        out_specs=whole,
    )

    @jax.jit
    def improve(layers, memory, batch):
        value, slopes = jax.value_and_grad(mean_loss)(layers, batch)
        changes, memory = optimiser.update(slopes, memory, layers)
        return optax.apply_updates(layers, changes), memory, value

    layers, memory = jax.device_put((layers, optimiser.init(layers)), NamedSharding(mesh, whole))
    start, total, every = time.monotonic(), 0.0, max(steps // 10, 1)
    for step in range(1, steps + 1):
        layers, memory, value = improve(layers, memory, jax.device_put(next_batch(layers), NamedSharding(mesh, halved)))
        total += float(value)
        if step % every == 0:
            print(
                f"{name}: step {step} of {steps}, loss {total / every:.4f}, {time.monotonic() - start:.0f} s",
                flush=True,
            )
            total = 0.0
    return jax.tree.map(np.asarray, layers)
