"""The spacecraft and its launcher: masses, launch curves and the losses of finite burns."""
