"""Gradient descent, for both networks."""

import time

import torch


def descend(name, module, loss, steps, rate):
    optimiser = torch.optim.AdamW(module.parameters(), rate, betas=(0.9, 0.99), weight_decay=0.005)
    schedule = torch.optim.lr_scheduler.OneCycleLR(
        optimiser, rate, total_steps=steps, pct_start=0.08, cycle_momentum=False
    )
    start, total, every = time.monotonic(), 0.0, max(steps // 12, 1)
    for step in range(1, steps + 1):
        optimiser.zero_grad()
        (value := loss()).backward()
        torch.nn.utils.clip_grad_norm_(module.parameters(), 1.0)
        optimiser.step()
        schedule.step()
        total += value.item()
        if step % every == 0:
            print(
                f"{name}: step {step} of {steps}, loss {total / every:.4f}, {time.monotonic() - start:.0f} s",
                flush=True,
            )
            total = 0.0
